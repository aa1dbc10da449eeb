// A server's record of a report often names nothing but the recipient. History lags behind the
// readers, so each address's latest deliveries by such a server are kept in the readers' own state.
import { hash } from 'node:crypto';
import { addressKey, type Observation } from '@mailtrail/events';
import type { WorkingState } from '../working-state';
import { isSameAddress } from './claim';
import { CLOCK_ERROR } from './link-by-recipient';
import type { ReceivedReport } from './received-report';
import type { SentCopy } from './stored-mail';

interface LoggedDelivery extends SentCopy {
  sender?: string;
  messageId?: string;
  envelopeId?: string;
}

const MAX_DELIVERIES = 8;
const NONE_FITS = 'none';
type Choice = SentCopy | typeof NONE_FITS;

const deliveriesKey = (address: string): string => `delivered ${addressKey(address)}`;
const choiceKey = (recordKey: string): string => `linked ${hash('sha1', recordKey, 'base64')}`;

export class LoggedDeliveries {
  constructor(private readonly state: WorkingState) {}

  load(reports: ReceivedReport[], observations: Observation[] = []): Promise<void> {
    return this.state.load([
      ...observations.flatMap(({ event }) =>
        event?.type === 'email.delivered' ? deliveriesKey(event.recipient) : [],
      ),
      ...reports.flatMap(({ recordKey, report }) => {
        const address = report.recipients[0]?.address;
        if (recordKey === undefined) return [];
        return address ? [choiceKey(recordKey), deliveriesKey(address)] : [choiceKey(recordKey)];
      }),
    ]);
  }

  note(observation: Observation): void {
    const delivery = observation.event?.type === 'email.delivered' && copyIn(observation);
    if (!delivery) return;
    const others = this.to(delivery.address).filter(({ emailId }) => emailId !== delivery.emailId);
    const latest = [delivery, ...others].sort((a, b) => b.lastAt - a.lastAt);
    this.state.set(deliveriesKey(delivery.address), latest.slice(0, MAX_DELIVERIES), true);
  }

  /**
   * Picks the delivery that a record is about, among those that have been noted so far. That none
   * fits is kept too, or a repeat could pick one that was logged after the record.
   */
  choose(received: ReceivedReport): SentCopy | undefined {
    const choice = this.choiceFor(received) ?? this.likeliest(received) ?? NONE_FITS;
    this.keep(received, choice);
    return this.chosenFor(received);
  }

  chosenFor(received: ReceivedReport): SentCopy | undefined {
    const choice = this.choiceFor(received);
    return choice === NONE_FITS ? undefined : choice;
  }

  hasOneSince({ report, at }: ReceivedReport): boolean {
    const address = report.recipients[0]?.address;
    return (address ? this.to(address) : []).some(({ lastAt }) => lastAt >= at);
  }

  /** A choice is kept, or a repeat could pick another message after further deliveries. */
  keep({ recordKey }: ReceivedReport, choice: Choice): void {
    if (recordKey !== undefined) this.state.set(choiceKey(recordKey), choice, true);
  }

  private choiceFor({ recordKey }: ReceivedReport): Choice | undefined {
    return recordKey === undefined
      ? undefined
      : (this.state.get(choiceKey(recordKey)) as Choice | undefined);
  }

  /** The latest delivery that nothing in the report speaks against, one from its sender first. */
  private likeliest({
    report: { recipients, original },
    at,
  }: ReceivedReport): SentCopy | undefined {
    const address = recipients[0]?.address;
    const agree = (a?: string, b?: string): boolean => !a || !b || a === b;
    const possible = (address ? this.to(address) : []).filter(
      ({ lastAt, messageId, envelopeId }) =>
        lastAt < at + CLOCK_ERROR &&
        agree(messageId, original.message_id) &&
        agree(envelopeId, original.queue_id),
    );
    const fromSender = possible.filter(({ sender }) => isSameAddress(sender, original.return_path));
    const best = fromSender.length > 0 ? fromSender : possible;
    return best.find(({ lastAt }) => lastAt <= at) ?? best.at(-1);
  }

  private to(address: string): LoggedDelivery[] {
    return (this.state.get(deliveriesKey(address)) as LoggedDelivery[] | undefined) ?? [];
  }
}

export function copyIn({ email_id, message, event }: Observation): LoggedDelivery | undefined {
  return (
    event && {
      emailId: email_id,
      acceptedAt: Date.parse(message.accepted_at),
      address: event.recipient,
      lastAt: Date.parse(event.occurred_at),
      sender: message.from,
      messageId: message.message_id_header,
      envelopeId: message.labels?.transmission_id,
    }
  );
}
