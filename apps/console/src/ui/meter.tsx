import type { ReactNode } from 'react';
import type { Tone } from './badge';

/** Stands beside a number, which says the same. */
export function Meter({ share, tone }: { share: number; tone: Tone }): ReactNode {
  return (
    <span className={`meter ${tone}`} aria-hidden>
      <i style={{ width: `${share * 100}%` }} />
    </span>
  );
}
