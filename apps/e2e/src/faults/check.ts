import { TOPICS, type EventDetail } from '@mailtrail/events';
import type { WebhookEvent } from '@mailtrail/testing';
import { checkMail } from './check-mail';
import { compare, times, words, type Finding } from './compare';
import type { Evidence } from './evidence';
import { foldPublished } from './fold-published';
import type { Ledger, TrueEvent, TrueRecipient } from './ledger';
import { aheadOfApi, eventsToAnnounce, rightfulLifts, webhookItems } from './passing-states';
import { READERS } from './poison';

const sorted = (detail: EventDetail): string => JSON.stringify(detail, Object.keys(detail).sort());

/** Sets what is so against what the ledger says must be, item by item. */
export function check(ledger: Ledger, found: Evidence): Finding[] {
  const recipients = ledger.messages.flatMap(({ messageId, recipients }) =>
    recipients.map((recipient) => ({ messageId, ...recipient })),
  );
  const events = recipients.flatMap(({ messageId, address, events }) =>
    events.map(({ type, at }) => words(messageId, address, type, at)),
  );
  const bounced = [...new Set(withStatus(recipients, 'bounced').map(({ address }) => address))];
  const lifts = rightfulLifts(withStatus(recipients, 'bounced'), found);
  const messageIds = new Map(found.messages.map(({ id, messageId }) => [id, messageId]));
  const journeys = new Set(ledger.messages.filter(({ legs }) => legs > 1).map((m) => m.messageId));
  const formerIds = [...found.formerIds.keys()];
  const messageIdOf = (id: string): string => messageIds.get(found.formerIds.get(id) ?? id) ?? id;
  const told = ({ type, timestamp, data }: WebhookEvent): string =>
    type.startsWith('email.')
      ? words(messageIdOf(String(data.email_id)), data.recipient, type, timestamp)
      : words(data.email, type);
  const isOfJourney = ({ data }: WebhookEvent): boolean =>
    journeys.has(messageIdOf(String(data.email_id)));
  const webhooks = webhookItems(found, told, isOfJourney);
  const announced = new Set(webhooks);
  const sizes = new Map(ledger.messages.map((each) => [each.messageId, each.recipients.length]));
  const polled = new Map(formerIds.map((id) => [id, 0]));
  for (const id of found.polledMessages) polled.set(id, (polled.get(id) ?? 0) + 1);
  // A later leg is a message of its own whenever one of its recipients has yet to join.
  const listings = (id: string): string[] =>
    times(Math.min(polled.get(id) ?? 0, sizes.get(messageIdOf(id)) ?? 1), id);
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
      found.events.map((e) =>
        words(e.id, e.emailId, e.recipientId, e.type, e.at, sorted(e.detail)),
      ),
      foldPublished(found.published, found.corrections).map((e) =>
        words(e.id, e.email_id, e.recipient_id, e.type, e.occurred_at, sorted(e.detail)),
      ),
    ),
    compare(
      'ids of later legs',
      formerIds,
      formerIds.filter((id) => journeys.has(messageIdOf(id))),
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
    compare(
      'webhooks',
      [
        ...recipients.flatMap((each) => {
          const item = ({ type, at }: TrueEvent): string =>
            words(each.messageId, each.address, type, at);
          return eventsToAnnounce(each, (event) => announced.has(item(event))).map(item);
        }),
        ...bounced.flatMap((address) => [
          ...times(1 + (lifts.get(address) ?? 0), words(address, 'email_suppression.created')),
          ...times(lifts.get(address) ?? 0, words(address, 'email_suppression.deleted')),
        ]),
      ],
      webhooks,
    ),
    compare(
      'webhooks ahead of the API',
      [],
      aheadOfApi(found).map(({ id, type }) => words(id, type)),
    ),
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
      [...messageIds.keys(), ...formerIds.flatMap(listings)],
      found.polledMessages,
    ),
    // A record that is lifted soon may never be polled.
    compare(
      'suppressions by cursor',
      bounced.flatMap((address) => {
        const seen = found.polledSuppressions.filter((each) => each === address).length;
        return times(Math.max(1, Math.min(seen, 1 + (lifts.get(address) ?? 0))), address);
      }),
      found.polledSuppressions,
    ),
    ...checkMail(ledger, found.mail),
    compare('crashes and errors', [], found.mishaps),
  ];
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
