// An access table can hold a message at its first recipient, before it has a queue id. The same
// process logs that id next, unless a later check refuses the recipient.
import { DISORDER } from './generations';
import type { HoldLine } from './postfix-line';

const MAX_EARLY_HOLDS = 100;

/** Stored as JSON. */
export interface EarlyHold {
  process: string;
  at: number;
  hold: HoldLine;
}

/** The tag and the process id, in either form of syslog header. */
export function processIn(text: string, tag: string): string {
  const rest = text.slice(text.indexOf(tag) + tag.length);
  return tag + (/^[[ ](\d{1,10})[\] ]/.exec(rest)?.[1] ?? '');
}

export function withEarlyHold(all: EarlyHold[], added: EarlyHold): EarlyHold[] {
  return [added, ...takeEarlyHold(all, added).others].slice(0, MAX_EARLY_HOLDS);
}

/** Parts a process's hold from those of others, and drops all whose time has passed. */
export function takeEarlyHold(
  all: EarlyHold[],
  { process, at }: Omit<EarlyHold, 'hold'>,
): { own?: HoldLine; others: EarlyHold[] } {
  const recent = all.filter((each) => each.at <= at + DISORDER && at <= each.at + DISORDER);
  return {
    own: recent.find((each) => each.process === process && each.at <= at)?.hold,
    others: recent.filter((each) => each.process !== process),
  };
}
