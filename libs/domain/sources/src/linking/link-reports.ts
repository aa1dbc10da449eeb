// A server's record of a report often names nothing but the recipient. The timelines lag behind the
// readers, so each address's latest deliveries are kept in the readers' own state.
import { hash } from 'node:crypto';
import type { ClassifyReply, Report } from '@mailtrail/bounces';
import { addressKey, deriveId, type Observation } from '@mailtrail/events';
import type { ReadContext, Reading } from '../format';
import { count, type Outcome } from '../json/json-format';
import { NotUnderstood } from '../json/parse-record';
import { verdictOn } from '../records/observe-step';
import type { ServerReport, ToLink } from '../records/server-record';
import { describeFailure } from '../smtp-failure';
import type { WorkingState } from '../working-state';
import { claimsOf, isSameAddress, observeClaim } from './claim';
import { linkReport } from './link-report';
import type { SentCopy } from './stored-mail';

type Copy = SentCopy & ServerReport['original'];

const MAX_DELIVERIES = 8;
const CLOCK_ERROR = 10 * 60_000;
const UNLINKED = new NotUnderstood('a report names no recipient, and no message that has just one');

const deliveriesKey = (address: string): string => `delivered ${addressKey(address)}`;
const linkKey = ({ key }: ServerReport): string => `linked ${hash('sha1', key, 'base64')}`;

/** Goes through the deliveries and reports of the readings that can have both, in their order. */
export async function linkReports(readings: Reading[], context: ReadContext): Promise<void> {
  const { state } = context;
  const items = readings.flatMap((reading) =>
    (reading.toLink ?? []).map((item) => ({ item, reading })),
  );
  await state.load(items.flatMap(({ item }) => keysOf(item)));

  for (const { item, reading } of items) {
    if ('report' in item) count(reading, item.line, await link(item.report, context));
    else for (const copy of copiesIn(item.deliveries)) note(copy, state);
  }
}

function keysOf(item: ToLink): string[] {
  if (!('report' in item)) {
    return item.deliveries.flatMap(({ event }) => (event ? deliveriesKey(event.recipient) : []));
  }
  const { recipient } = item.report;
  return [linkKey(item.report), ...(recipient ? [deliveriesKey(recipient)] : [])];
}

function note(copy: Copy, state: WorkingState): void {
  const others = deliveriesTo(copy.address, state).filter(
    ({ emailId }) => emailId !== copy.emailId,
  );
  const latest = [copy, ...others].sort((a, b) => b.lastAt - a.lastAt);
  state.set(deliveriesKey(copy.address), latest.slice(0, MAX_DELIVERIES), true);
}

async function link(record: ServerReport, context: ReadContext): Promise<Outcome> {
  const { workspaceId, state, classify } = context;
  const { at, key } = record;
  const [id, report] = [deriveId('rep', at, workspaceId, key), asReport(record, classify)];

  // The choice is kept, or a repeat could pick another message after further deliveries.
  const copy = (state.get(linkKey(record)) as SentCopy | undefined) ?? likeliestCopy(record, state);
  if (copy) {
    state.set(linkKey(record), copy, true);
    return claimsOf(report, id, at).map((claim) => observeClaim(workspaceId, claim, copy));
  }
  const { observations } = await linkReport({ id, report, at, isUntrusted: false }, context);
  const [chosen] = copiesIn(observations);
  if (chosen) state.set(linkKey(record), chosen, true);
  return chosen ? observations : UNLINKED;
}

/** The latest delivery that nothing in the report speaks against, one from its sender first. */
function likeliestCopy(report: ServerReport, state: WorkingState): SentCopy | undefined {
  const { recipient, original, at } = report;
  const agree = (a?: string, b?: string): boolean => !a || !b || a === b;
  const possible = (recipient ? deliveriesTo(recipient, state) : []).filter(
    ({ lastAt, messageId, envelopeId }) =>
      lastAt < at + CLOCK_ERROR &&
      agree(messageId, original.messageId) &&
      agree(envelopeId, original.envelopeId),
  );
  const fromSender = possible.filter(({ sender }) => isSameAddress(sender, original.sender));
  const best = fromSender.length > 0 ? fromSender : possible;
  return best.find(({ lastAt }) => lastAt <= at) ?? best.at(-1);
}

function deliveriesTo(address: string, state: WorkingState): Copy[] {
  return (state.get(deliveriesKey(address)) as Copy[] | undefined) ?? [];
}

function copiesIn(observations: Observation[]): Copy[] {
  return observations.flatMap(({ email_id, message, event }) =>
    event
      ? {
          emailId: email_id,
          acceptedAt: Date.parse(message.accepted_at),
          address: event.recipient,
          lastAt: Date.parse(event.occurred_at),
          sender: message.from,
          messageId: message.message_id_header,
          envelopeId: message.labels?.transmission_id,
        }
      : [],
  );
}

function asReport(record: ServerReport, classify: ClassifyReply): Report {
  const { action, recipient, original, reply } = record;
  const verdict = reply && verdictOn(reply, classify);
  const detail = reply && verdict && describeFailure(reply.text, verdict);
  return {
    kind: action === 'failed' ? 'bounce' : 'complaint',
    recipients: [
      {
        address: recipient ?? null,
        action,
        verdict,
        status: reply?.status ?? detail?.enhanced_status,
        smtp_code: detail?.bounce_code,
        diagnostic: reply?.text,
        remote_mta: record.remoteHost,
      },
    ],
    addressed_to: [],
    feedback_type: record.feedbackType,
    original: {
      message_id: original.messageId,
      queue_id: original.envelopeId,
      return_path: original.sender,
      subject: original.subject,
    },
  };
}
