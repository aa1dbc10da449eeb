import { TOPICS } from '@mailtrail/events';
import type { WebhookEvent } from '@mailtrail/testing';
import type { Evidence } from './evidence';
import type { Ledger, TrueRecipient } from './ledger';
import { READERS } from './poison';

export interface Finding {
  subject: string;
  expected: number;
  missing: string[];
  /** What should not be there, or is there too often. */
  surplus: string[];
}

export const isBroken = ({ missing, surplus }: Finding): boolean =>
  missing.length + surplus.length > 0;

const words = (...parts: unknown[]): string => parts.join(' ');

/** Sets what is so against what the ledger says must be, item by item. */
export function check(ledger: Ledger, found: Evidence): Finding[] {
  const recipients = ledger.messages.flatMap(({ messageId, recipients }) =>
    recipients.map((recipient) => ({ messageId, ...recipient })),
  );
  const events = recipients.flatMap(({ messageId, address, events }) =>
    events.map(({ type, at }) => words(messageId, address, type, at)),
  );
  const bounced = [...new Set(withStatus(recipients, 'bounced').map(({ address }) => address))];
  const messageIds = new Map(found.messages.map(({ id, messageId }) => [id, messageId]));
  const told = ({ type, timestamp, data }: WebhookEvent): string =>
    type.startsWith('email.')
      ? words(messageIds.get(String(data.email_id)), data.recipient, type, timestamp)
      : words(data.email, type);
  const { sends_accepted, delivery } = found.statistics;

  return [
    compare(
      'messages',
      ledger.messages.map(({ messageId, recipients: all }) =>
        words(messageId, withStatus(all, 'delivered').length, withStatus(all, 'bounced').length),
      ),
      found.messages.map(({ messageId, delivered, bounced }) =>
        words(messageId, delivered, bounced),
      ),
    ),
    compare(
      'recipients',
      recipients.map((each) => words(each.messageId, each.address, each.status, deferrals(each))),
      found.recipients.map((each) =>
        words(each.messageId, each.address, each.status, each.deferrals),
      ),
    ),
    compare(
      'events',
      events,
      found.events.map(({ messageId, address, type, at }) => words(messageId, address, type, at)),
    ),
    compare(
      'published events',
      found.events.map(({ id }) => id),
      [...new Set(found.published)],
    ),
    compare(
      'statistics',
      counts({
        messages: ledger.messages.length,
        accepted: recipients.length,
        processed: recipients.length,
        deferred: recipients.filter((each) => deferrals(each) > 0).length,
        delivered: withStatus(recipients, 'delivered').length,
        hard: withStatus(recipients, 'bounced').length,
      }),
      counts({
        messages: sends_accepted,
        accepted: delivery.accepted,
        processed: delivery.processed,
        deferred: delivery.deferred,
        delivered: delivery.delivered,
        hard: delivery.bounces.hard,
      }),
    ),
    compare(
      'suppressions',
      bounced.map((address) => words(address, 'hard_bounce')),
      found.suppressions.map(({ email, reason }) => words(email, reason)),
    ),
    // One item for each id and meaning. So an event under two ids is a surplus, and so are two under one.
    compare(
      'webhooks',
      [...events, ...bounced.map((address) => words(address, 'email_suppression.created'))],
      [...found.webhooks.values()].flatMap((bodies) => [...new Set(bodies.map(told))]),
    ),
    compare('webhooks ahead of the API', [], found.aheadOfApi),
    // A poison record that had to be sent again, or a crash before the commit, repeats a letter.
    compare(
      'dead letters',
      ledger.poisons
        // Poison on that topic is where it belongs already, and must only block nothing.
        .filter(({ topic }) => topic !== TOPICS.deadLetters)
        .flatMap(({ topic, value }) =>
          (READERS[topic] ?? []).map((group) => words(group, topic, value)),
        ),
      [
        ...new Set(
          found.deadLetters.map(({ group, topic, value }) => words(group, topic, atob(value))),
        ),
      ],
    ),
    compare(
      'messages by cursor',
      ledger.messages.map(({ messageId }) => messageId),
      found.polledMessages,
    ),
    compare('suppressions by cursor', bounced, found.polledSuppressions),
    compare('crashes and errors', [], found.mishaps),
  ];
}

function compare(subject: string, expected: string[], found: string[]): Finding {
  const owed = new Map<string, number>();
  for (const item of expected) owed.set(item, (owed.get(item) ?? 0) + 1);
  for (const item of found) owed.set(item, (owed.get(item) ?? 0) - 1);
  const those = (sign: number): string[] =>
    [...owed].flatMap(([item, count]) => Array<string>(Math.max(0, sign * count)).fill(item));
  return { subject, expected: expected.length, missing: those(1), surplus: those(-1) };
}

function withStatus(recipients: TrueRecipient[], wanted: string): TrueRecipient[] {
  return recipients.filter(({ status }) => status === wanted);
}

function deferrals({ events }: TrueRecipient): number {
  return events.filter(({ type }) => type === 'email.deferred').length;
}

function counts(figures: Record<string, number>): string[] {
  return Object.entries(figures).map((pair) => words(...pair));
}
