import type { Message, Recipient, TimelineEvent } from '../../api/types';
import type { Look } from '../../ui/badge';
import { isLateBounce } from './late-bounces';
import { EVENTS, STATUSES } from './looks';
import { whereaboutsOf, type Journey } from './whereabouts';

type Known = Journey & Pick<Recipient, 'id'>;

const BOUNCED_LATER = EVENTS['email.out_of_band_bounce'];

/** A late bounce leaves the status `delivered`, so only the message's `events` tell of it. */
export function recipientLook(recipient: Known, events: TimelineEvent[] = []): Look {
  const hasBounced = events.some(
    (each) => each.recipient_id === recipient.id && isLateBounce(each),
  );
  if (recipient.status === 'delivered' && hasBounced) return BOUNCED_LATER;
  return whereaboutsOf(recipient)?.look ?? STATUSES[recipient.status];
}

/** As exact as the recipients that give the message its status agree on. */
export function messageLook(
  status: Message['status'],
  recipients: Known[],
  events: TimelineEvent[] = [],
): Look {
  const looks = recipients
    .filter((each) => each.status === status)
    .map((each) => recipientLook(each, events));
  const [first] = looks;
  if (first && looks.every(([label]) => label === first[0])) return first;
  if (looks.includes(BOUNCED_LATER)) return ['Some bounced later', 'bad'];
  return first && status === 'delivered' ? ['Delivered or handed on', 'info'] : STATUSES[status];
}
