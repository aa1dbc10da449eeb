// A late bounce leaves a status as it was, so a status alone would call failed mail delivered.
import type { Message, Recipient } from '../../api/types';
import type { Look } from '../../ui/badge';
import { EVENTS, STATUSES } from './looks';
import { recipientCount } from './message-counts';

type Judged = Pick<Recipient, 'status' | 'verdict' | 'late_bounce'>;

/** The recipients that have been read so far. */
export interface Known {
  rows: Judged[];
  isWhole: boolean;
}

const OPEN: Message['status'][] = ['accepted', 'processed', 'deferred'];
const BOUNCED_LATER = EVENTS['email.out_of_band_bounce'];
const SOME_BOUNCED_LATER: Look = ['Some bounced later', 'bad'];

export function recipientLooks({ verdict: { label, tone }, late_bounce: late }: Judged): Look[] {
  return late && label !== BOUNCED_LATER[0] ? [[label, tone], BOUNCED_LATER] : [[label, tone]];
}

/** With its recipients, it is as exact as those that give the message its status agree on. */
export function messageLooks(message: Message, recipients?: Known): Look[] {
  const { status, bounced_later_count: late } = message;
  if (late === 0) return [recipients ? sharedLook(status, recipients) : STATUSES[status]];

  const areAllLate = late === recipientCount(message);
  const lateLook = areAllLate ? BOUNCED_LATER : SOME_BOUNCED_LATER;
  // A bounce may come back for mail whose delivery was never reported, and that waits no longer.
  const isStillOpen = (each: Judged): boolean => OPEN.includes(each.status) && !each.late_bounce;
  const isOver = areAllLate || (recipients?.isWhole && !recipients.rows.some(isStillOpen));
  const isOutdated = status === 'delivered' || (OPEN.includes(status) && isOver);
  return isOutdated ? [lateLook] : [STATUSES[status], lateLook];
}

export function sharedLook(status: Message['status'], { rows, isWhole }: Known): Look {
  const [first, ...others] = rows
    .filter((each) => each.status === status && !each.late_bounce)
    .map(({ verdict }) => verdict);
  if (!isWhole || others.some(({ label }) => label !== first?.label)) {
    return status === 'delivered' ? ['Delivered or handed on', 'info'] : STATUSES[status];
  }
  return first ? [first.label, first.tone] : STATUSES[status];
}
