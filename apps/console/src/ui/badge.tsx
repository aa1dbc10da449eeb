import type { ReactNode } from 'react';

export type Tone = 'good' | 'wait' | 'bad' | 'alarm' | 'info' | 'plain';

/** How a state is called and coloured. */
export type Look = readonly [label: string, tone: Tone];

export function Badge({ look: [label, tone] }: { look: Look }): ReactNode {
  return <span className={`badge ${tone}`}>{label}</span>;
}
