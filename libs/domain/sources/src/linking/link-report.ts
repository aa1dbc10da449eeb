import type { Report } from '@mailtrail/bounces';
import { deriveId, MAX_ADDRESS_LENGTH, type Observation } from '@mailtrail/events';
import type { ReadContext } from '../format';
import { claimsOf, clean, copyFor, isSameAddress, observeClaim, type Claim } from './claim';
import { copiesIn, Directory, MAX_WAITING, type ListedMessage, type Listing } from './directory';
import { linkByRecipient } from './link-by-recipient';
import type { OwnCopy } from './own-sends';
import type { SentCopy } from './stored-mail';

export interface ReceivedReport {
  id: string;
  report: Report;
  at: number;
  isUntrusted: boolean;
}

export interface Linked {
  observations: Observation[];
  /** Some of what it says could be tied to no recipient. */
  isUnlinked: boolean;
}

/** Ties each thing that a report says to a recipient of the message that it is about. */
export async function linkReport(received: ReceivedReport, context: ReadContext): Promise<Linked> {
  const { id, report, at, isUntrusted } = received;
  const { workspaceId, history, ownSends } = context;
  const claims = claimsOf(report, id, at);
  if (claims.length === 0) return { observations: [], isUnlinked: false };

  // Mail to the listener is for whichever workspace signed its address. A key speaks for its own.
  const paths = [...report.addressed_to, report.original.return_path ?? []].flat();
  const returned = await ownSends?.copyReturnedTo(paths, isUntrusted);
  if (returned) return { observations: observeReturned(claims, returned), isUnlinked: false };

  const messageId = clean(report.original.message_id, 998);
  const key =
    Directory.keyOf(messageId, clean(report.original.queue_id, 128)) ?? `listed report ${id}`;
  const directory = new Directory(context.state);
  await directory.load([key]);
  const listing = directory.get(key);

  const listed = copiesIn(listing);
  const addresses = claims.flatMap((claim) =>
    [claim.address ?? [], claim.originalAddress ?? []].flat(),
  );
  const isAllListed = claims.every((claim) => copyFor(claim, listed));
  const stored = messageId && !isAllListed ? await storedCopies(messageId, addresses, context) : [];
  const isKnown = listing.messages.length > 0 || stored.length > 0;

  const linked: Linked = { observations: [], isUnlinked: false };
  for (const claim of claims) {
    const copy =
      copyFor(claim, listed) ??
      copyFor(claim, stored) ??
      (isKnown ? undefined : await linkByRecipient(claim, report, isUntrusted, history));
    const address = claim.address ?? claim.originalAddress;

    if (copy) {
      linked.observations.push(observeClaim(workspaceId, claim, copy));
    } else if (address !== undefined && !isUntrusted) {
      const message =
        listing.messages.at(-1) ?? addMessage(listing, key, received, stored[0], workspaceId);
      linked.observations.push(believe(claim, address, message, report, workspaceId));
      directory.save(key, listing);
    } else {
      linked.isUnlinked = true;
      hold(listing, claim);
      directory.save(key, listing);
    }
  }
  return linked;
}

/** Only one recipient had this return path, so any other that is named is behind its forward. */
function observeReturned(claims: Claim[], copy: OwnCopy): Observation[] {
  const own = claims.filter(({ address }) => isSameAddress(address, copy.address));
  return (own.length > 0 ? own : claims).map((claim) =>
    observeClaim(copy.workspaceId, claim, copy),
  );
}

async function storedCopies(
  messageId: string,
  addresses: string[],
  { history, ownSends }: ReadContext,
): Promise<SentCopy[]> {
  const projected = await history.copiesOf(messageId, addresses);
  return projected.length > 0 || !ownSends ? projected : ownSends.copiesOf(messageId);
}

/** Lists the message that the timelines know, or else makes one out of the report. */
function addMessage(
  listing: Listing,
  key: string,
  { report, at }: ReceivedReport,
  stored: SentCopy | undefined,
  workspaceId: string,
): ListedMessage {
  // Not the message's own Date, which is earlier than a log would have it, and would then stand.
  const arrival = Date.parse(report.arrival_date ?? '');
  const acceptedAt = stored?.acceptedAt ?? (arrival > 0 && arrival < at ? arrival : at);
  const emailId = stored?.emailId ?? deriveId('em', acceptedAt, workspaceId, key, acceptedAt);
  const message = { emailId, acceptedAt, loggedAs: [], recipients: [] };
  listing.messages.push(message);
  return message;
}

/** Takes a report's word for a recipient that no log has named. */
function believe(
  claim: Claim,
  address: string,
  message: ListedMessage,
  { original }: Report,
  workspaceId: string,
): Observation {
  const { emailId, acceptedAt } = message;
  if (!message.reported?.some((known) => isSameAddress(known, address))) {
    message.reported = [...(message.reported ?? []), address];
  }

  const observation = observeClaim(workspaceId, claim, {
    emailId,
    acceptedAt,
    address,
    lastAt: acceptedAt,
  });
  if (observation.event && address !== claim.originalAddress) {
    observation.event.original_recipient = claim.originalAddress;
  }
  if (message.loggedAs.length === 0) {
    observation.message.message_id_header = clean(original.message_id, 998);
    observation.message.from = clean(original.return_path ?? original.from, MAX_ADDRESS_LENGTH);
    observation.message.subject = clean(original.subject, 998);
  }
  return observation;
}

function hold(listing: Listing, claim: Claim): void {
  const others = (listing.waiting ?? []).filter(
    ({ reportId, address }) => reportId !== claim.reportId || address !== claim.address,
  );
  listing.waiting = [...others, claim].slice(0, MAX_WAITING);
}
