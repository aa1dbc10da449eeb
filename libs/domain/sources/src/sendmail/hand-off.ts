// The `sendmail` command queues a message under one id, and hands it to the daemon, which gives it
// another. The daemon's envelope is the message. The first has events only if the hand-off went wrong,
// and is then the journey's first leg.
import { keyOf, valuesOf } from '../by-recipient';
import { isThisMachine } from '../filter-signs';
import { deliveryDetail } from './attempt-detail';
import { retell } from './endings';
import { recipientIn, type Envelope } from './envelope';
import { acceptedAs, type HostLog } from './host-log';
import { loggedMailOf } from './logged-mail-of';
import type { SendmailEvent } from './observe';
import type { Attempt } from './sendmail-line';

/** Gives nothing for an attempt that is no hand-off to a Sendmail on this machine. */
export function applyHandOff(
  log: HostLog,
  envelope: Envelope,
  attempt: Attempt,
  at: number,
): SendmailEvent[] | undefined {
  const nextId = acceptedAs(attempt);
  if (!nextId || nextId === envelope.id || !isThisMachine(attempt.route.remote_ip))
    return undefined;

  const next = log.open(nextId);
  if (envelope.isNotice) next.isNotice = true;
  const { addresses } = (next.submission ??= { id: envelope.id, addresses: [] });
  const { origin, headers } = loggedMailOf(envelope);
  if (envelope.arrival) next.earlier ??= { origin, headers };
  const detail = { ...deliveryDetail(attempt), is_hand_off: true };
  for (const { text: address } of attempt.to) {
    (envelope.handOffs ??= {})[keyOf(address)] = { address, at, detail };
    if (!addresses.includes(address)) addresses.push(address);
    // Without the daemon's lines, nothing else would tell of the mail.
    if (!next.arrival) recipientIn(envelope, address);
  }
  return [...tellHandOffs(envelope), ...retell(next, at)];
}

export function tellHandOffs(envelope: Envelope): SendmailEvent[] {
  if (!envelope.handOffs || valuesOf(envelope.recipients).length === 0) return [];
  return valuesOf(envelope.handOffs).map(({ address, at, detail }) => {
    recipientIn(envelope, address).isFinished = true;
    return { envelope, type: 'email.processed', at, recipient: address, detail };
  });
}
