import type { Observation } from '@mailtrail/events';
import type { Reading } from '../format';
import { copyFor, isSameAddress, observeClaim } from './claim';
import {
  copiesIn,
  Directory,
  MAX_MESSAGES,
  MAX_RECIPIENTS,
  type ListedMessage,
  type Listing,
} from './directory';

const keyOf = ({ message }: Observation): string | undefined =>
  Directory.keyOf(message.message_id_header, message.queue_ids.at(-1));

/**
 * Enters what logs have told in the directory. A message that a report told of first keeps the id
 * that it got then, and claims that were waiting for the log are added to the readings.
 * Gives the ids of the reports that now wait for nothing more.
 */
export async function listLogged(readings: Reading[], directory: Directory): Promise<string[]> {
  const keys = readings.map(({ observations }) => observations.map(keyOf));
  await directory.load(keys.flat().filter((key) => key !== undefined));

  const awaited = new Map<string, { reading: Reading; workspaceId: string }>();
  readings.forEach((reading, index) => {
    reading.observations.forEach((observation, position) => {
      const key = keys[index]?.[position];
      if (!key) return;
      const listing = directory.get(key);
      if (enter(listing, observation)) directory.save(key, listing);
      if (listing.waiting) awaited.set(key, { reading, workspaceId: observation.workspace_id });
    });
  });

  return [...awaited].flatMap(([key, { reading, workspaceId }]) => {
    const listing = directory.get(key);
    const [claims, copies] = [listing.waiting ?? [], copiesIn(listing)];
    const waiting = claims.filter((claim) => {
      // The first recipient that a log names need not be its only one.
      const copy = (claim.address ?? claim.originalAddress) ? copyFor(claim, copies) : undefined;
      if (copy) reading.observations.push(observeClaim(workspaceId, claim, copy));
      return !copy;
    });
    directory.save(key, { ...listing, waiting: waiting.length > 0 ? waiting : undefined });
    return claims
      .map(({ reportId }) => reportId)
      .filter((id) => !waiting.some(({ reportId }) => reportId === id));
  });
}

/** Answers whether the listing changed. */
function enter(listing: Listing, observation: Observation): boolean {
  const { email_id: loggedId, event } = observation;
  const message = messageFor(listing, observation);
  if (!message) return false;
  observation.email_id = message.emailId;

  const isNew = !message.loggedAs.includes(loggedId);
  if (isNew) message.loggedAs.push(loggedId);
  // A recipient that was turned away here never had the message, and cannot report on it.
  if (!event || event.type === 'email.rejected') return isNew;

  const at = Date.parse(event.occurred_at);
  const known = message.recipients.find(({ address }) => isSameAddress(address, event.recipient));
  if (known ? known.at >= at : message.recipients.length >= MAX_RECIPIENTS) return isNew;
  if (known) known.at = at;
  else message.recipients.push({ address: event.recipient, at });
  message.reported &&= message.reported.filter(
    (address) => !isSameAddress(address, event.recipient),
  );
  return true;
}

function messageFor(
  { messages }: Listing,
  { email_id, message, event }: Observation,
): ListedMessage | undefined {
  const found =
    messages.find(({ loggedAs }) => loggedAs.includes(email_id)) ??
    messages.find(({ reported }) =>
      reported?.some((address) => isSameAddress(address, event?.recipient)),
    ) ??
    messages.find(({ loggedAs }) => loggedAs.length === 0);
  if (found ?? messages.length >= MAX_MESSAGES) return found;

  const added = {
    emailId: email_id,
    acceptedAt: Date.parse(message.accepted_at),
    loggedAs: [],
    recipients: [],
  };
  messages.push(added);
  return added;
}
