import type { Message } from '../../api/types';
import type { Look } from '../../ui/badge';
import { STATUSES } from './looks';
import { whereaboutsOf, type Journey } from './whereabouts';

export function recipientLook(recipient: Journey): Look {
  return whereaboutsOf(recipient)?.look ?? STATUSES[recipient.status];
}

/** As exact as the recipients that give the message its status agree on. */
export function messageLook(status: Message['status'], recipients: Journey[]): Look {
  const [first, ...others] = recipients.filter((each) => each.status === status).map(recipientLook);
  if (first && others.every(([label]) => label === first[0])) return first;
  return first && status === 'delivered' ? ['Delivered or handed on', 'info'] : STATUSES[status];
}
