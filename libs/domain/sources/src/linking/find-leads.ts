import { addressKey } from '@mailtrail/events';
import type { Claim } from './claim';
import { deliveryQuestions, type ClaimQuestion } from './link-by-recipient';
import type { OwnCopy, OwnSends } from './own-sends';
import { messageIdOf, type ReceivedReport } from './received-report';
import type { SentCopy, StoredCopy, StoredMail } from './stored-mail';

/** What the sends and history have to say about some reports. */
export interface Leads {
  /** The copy whose signed return path a report went to. */
  returned: Map<ReceivedReport, OwnCopy>;
  /** The copies of the messages with a report's Message-ID. */
  copies: Map<ReceivedReport, SentCopy[]>;
  /** Where there are none: the last delivery to a claim's recipient. */
  lastDeliveries: Map<Claim, StoredCopy>;
}

export interface LeadSources {
  workspaceId: string;
  history: StoredMail;
  /** Absent where there is no server, and so nothing that was sent. */
  ownSends?: OwnSends;
}

/**
 * Asks all that the linker may want to know. It needs none of the readers' state, and so no lock. For
 * a report that is `overtaken`, no delivery from after its own time will do.
 */
export async function findLeads(
  all: ReceivedReport[],
  sources: LeadSources,
  overtaken = new Set<ReceivedReport>(),
): Promise<Leads> {
  const reports = all.filter(({ claims }) => claims.length > 0);
  const returned = new Map<ReceivedReport, OwnCopy>();
  for (const received of reports) {
    const copy = await returnedCopy(received, sources);
    if (copy) returned.set(received, copy);
  }
  const others = reports.filter((received) => !returned.has(received));
  const copies = await copiesByMessageId(others, sources);
  const questions = others
    .filter((each) => !copies.get(each)?.length)
    .flatMap((each) =>
      each.claims.flatMap((claim) => deliveryQuestions(claim, overtaken.has(each))),
    );
  return { returned, copies, lastDeliveries: await lastDeliveries(questions, sources) };
}

export function joinLeads(a: Leads, b: Leads): Leads {
  return {
    returned: new Map([...a.returned, ...b.returned]),
    copies: new Map([...a.copies, ...b.copies]),
    lastDeliveries: new Map([...a.lastDeliveries, ...b.lastDeliveries]),
  };
}

async function returnedCopy(
  { report, isUntrusted = false }: ReceivedReport,
  { history, ownSends }: LeadSources,
): Promise<OwnCopy | undefined> {
  // Mail to the listener is for whichever workspace signed its address. A key speaks for its own.
  const paths = [...report.addressed_to, report.original.return_path ?? []].flat();
  const copy = await ownSends?.copyReturnedTo(paths, isUntrusted);
  if (!copy) return undefined;

  // Its timeline, if it has one by now, knows the delivery that a report cannot have come before.
  const { workspaceId, messageId, emailId, address } = copy;
  const [stored] = (
    await history.findCopies(workspaceId, [{ messageId, addresses: [address] }])
  ).flat();
  const isSame = stored?.emailId === emailId && addressKey(stored.address) === addressKey(address);
  return isSame ? { ...copy, lastAt: stored.lastAt } : copy;
}

async function copiesByMessageId(
  reports: ReceivedReport[],
  { workspaceId, history, ownSends }: LeadSources,
): Promise<Leads['copies']> {
  const questions = reports.flatMap((received) => {
    const messageId = messageIdOf(received);
    const addresses = received.claims
      .flatMap(({ address, originalAddress }) => [address, originalAddress])
      .filter((address) => address !== undefined);
    return messageId ? { received, messageId, addresses } : [];
  });
  if (questions.length === 0) return new Map();
  const answers = await history.findCopies(workspaceId, questions);

  const copies: Leads['copies'] = new Map();
  for (const [index, { received, messageId }] of questions.entries()) {
    const stored = answers[index] ?? [];
    copies.set(
      received,
      stored.length > 0 || !ownSends ? stored : await ownSends.copiesOf(messageId),
    );
  }
  return copies;
}

async function lastDeliveries(
  questions: ClaimQuestion[],
  { workspaceId, history }: LeadSources,
): Promise<Leads['lastDeliveries']> {
  if (questions.length === 0) return new Map();
  const answers = await history.findLastDeliveries(workspaceId, questions);

  const deliveries: Leads['lastDeliveries'] = new Map();
  for (const [index, { claim }] of questions.entries()) {
    const delivery = answers[index];
    if (delivery && !deliveries.has(claim)) deliveries.set(claim, delivery);
  }
  return deliveries;
}
