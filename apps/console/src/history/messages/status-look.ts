// A late bounce leaves a status as it was, so a status alone would call failed mail delivered.
import type { Message, Recipient } from '../../api/types';
import type { Look } from '../../ui/badge';
import { EVENTS, STATUSES } from './looks';

type Judged = Pick<Recipient, 'status' | 'verdict' | 'late_bounce'>;
type Counted = Pick<Message, 'status' | 'bounced_later_count' | 'delivered_count'>;

const BOUNCED_LATER = EVENTS['email.out_of_band_bounce'];
const SOME_BOUNCED_LATER: Look = ['Some bounced later', 'bad'];

export function recipientLooks({ verdict: { label, tone }, late_bounce: late }: Judged): Look[] {
  return late && label !== BOUNCED_LATER[0] ? [[label, tone], BOUNCED_LATER] : [[label, tone]];
}

/** With its recipients, it is as exact as those that give the message its status agree on. */
export function messageLooks(message: Counted, recipients: Judged[] = []): Look[] {
  const { status, bounced_later_count: late, delivered_count: delivered } = message;
  if (late === 0) return [sharedLook(status, recipients)];
  if (status !== 'delivered') return [STATUSES[status], SOME_BOUNCED_LATER];
  return [late < delivered ? SOME_BOUNCED_LATER : BOUNCED_LATER];
}

export function sharedLook(status: Message['status'], recipients: Judged[]): Look {
  const [first, ...others] = recipients
    .filter((each) => each.status === status && !each.late_bounce)
    .map(({ verdict }) => verdict);
  if (!first) return STATUSES[status];
  if (others.every(({ label }) => label === first.label)) return [first.label, first.tone];
  return status === 'delivered' ? ['Delivered or handed on', 'info'] : STATUSES[status];
}
