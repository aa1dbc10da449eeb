import type { ReactNode } from 'react';
import { Notice } from '../ui/notice';

export function StillIndexing(): ReactNode {
  return (
    <Notice tone="wait" role="status">
      Mail that an earlier release stored is still being indexed, so some of it may be missing here.
      Look again in a while.
    </Notice>
  );
}
