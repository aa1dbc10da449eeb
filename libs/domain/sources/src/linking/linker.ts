import type { Report } from '@mailtrail/bounces';
import { deriveId, MAX_ADDRESS_LENGTH, type Observation } from '@mailtrail/events';
import type { WorkingState } from '../working-state';
import { clean, copyFor, isSameAddress, observeClaim, type Claim } from './claim';
import {
  copiesIn,
  Directory,
  isOnlyReported,
  MAX_WAITING,
  type ListedMessage,
  type Listing,
} from './directory';
import { addressWrittenTo } from './address-written-to';
import type { Leads } from './find-leads';
import { fitsDelivery } from './link-by-recipient';
import { copyIn, LoggedDeliveries } from './logged-deliveries';
import type { OwnCopy } from './own-sends';
import { directoryKeyOf, type ReceivedReport } from './received-report';
import type { SentCopy } from './stored-mail';

export interface Linked {
  observations: Observation[];
  /** Some of what it says could be tied to no recipient. */
  isUnlinked: boolean;
}

/**
 * Ties each thing that a report says to a recipient of the message that it is about. The first of
 * these that gives a recipient decides:
 *
 * 1. For a server's record of a report, a delivery that the server logged before.
 * 2. The signed return path of one of Mailtrail's own sends.
 * 3. The Message-ID or queue id, in the directory and then in history.
 * 4. If that id is unknown, the last delivery to the recipient.
 * 5. The report's own word, if it is trusted and may be about someone who was written to. If not, it
 *    waits for a log to name the recipient.
 */
export class Linker {
  private readonly directory: Directory;
  private readonly deliveries: LoggedDeliveries;

  constructor(
    private readonly workspaceId: string,
    state: WorkingState,
    private readonly leads: Leads,
  ) {
    this.directory = new Directory(state);
    this.deliveries = new LoggedDeliveries(state);
  }

  /** Loads the state that it takes to link these. */
  async load(reports: ReceivedReport[]): Promise<void> {
    await this.deliveries.load(reports);
    await this.directory.load(reports.map(directoryKeyOf));
  }

  link(received: ReceivedReport): Linked {
    const { claims } = received;
    const chosen = this.deliveries.chosenFor(received);
    if (chosen) {
      return {
        observations: claims.map((claim) => observeClaim(this.workspaceId, claim, chosen)),
        isUnlinked: false,
      };
    }

    const returned = this.leads.returned.get(received);
    const linked = returned
      ? { observations: observeReturned(claims, returned), isUnlinked: false }
      : this.linkByMessage(received);
    const copy = linked.observations[0] && copyIn(linked.observations[0]);
    if (copy) this.deliveries.keep(received, copy);
    return linked;
  }

  private linkByMessage(received: ReceivedReport): Linked {
    const { workspaceId, directory, leads } = this;
    const key = directoryKeyOf(received);
    const listing = directory.get(key);
    const [listed, stored] = [copiesIn(listing), leads.copies.get(received) ?? []];
    const isKnown = listing.messages.length > 0 || stored.length > 0;

    const linked: Linked = { observations: [], isUnlinked: false };
    for (const claim of received.claims) {
      const last = isKnown ? undefined : leads.lastDeliveries.get(claim);
      const copy =
        copyFor(claim, listed) ??
        copyFor(claim, stored) ??
        (last && fitsDelivery(received, last) ? last : undefined);
      const address = copy ? undefined : addressWrittenTo(claim, received.report, listing);

      if (copy) {
        linked.observations.push(observeClaim(workspaceId, claim, copy));
      } else if (address !== undefined && !received.isUntrusted) {
        // Two customers can choose one Message-ID, and neither may be shown the other's recipient.
        const hasCustomers = [...listing.messages, ...stored].some((each) => each.isCustomers);
        const message =
          (hasCustomers ? listing.messages.find(isOnlyReported) : listing.messages.at(-1)) ??
          addMessage(listing, key, received, hasCustomers ? undefined : stored[0], workspaceId);
        linked.observations.push(believe(claim, address, message, received.report, workspaceId));
        directory.save(key, listing);
      } else {
        linked.isUnlinked = true;
        hold(listing, claim);
        directory.save(key, listing);
      }
    }
    return linked;
  }
}

/** Only one recipient had this return path, so any other that is named is behind its forward. */
function observeReturned(claims: Claim[], copy: OwnCopy): Observation[] {
  const own = claims.filter(({ address }) => isSameAddress(address, copy.address));
  return (own.length > 0 ? own : claims).map((claim) =>
    observeClaim(copy.workspaceId, claim, copy),
  );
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
  if (isOnlyReported(message)) {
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
