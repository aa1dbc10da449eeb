import type { ReactNode } from 'react';
import { useGet } from '../../api/queries';
import type { FoundRecipientPage } from '../../api/types';
import { Notice } from '../../ui/notice';
import { RECIPIENTS } from './use-recipients';

/** For an address that the results only have as a part, so that another's mail is not taken for its own. */
export function OnlyLonger({ address }: { address: string }): ReactNode {
  const { data: own } = useGet<FoundRecipientPage>(RECIPIENTS, { address, limit: 1 });
  return (
    own?.total_count === 0 && (
      <Notice tone="wait" role="status">
        <span>
          The history has no mail to exactly <bdi>{address}</bdi>. These are other addresses, of
          which that is a part.
        </span>
      </Notice>
    )
  );
}
