import type { WebhookEvent } from '@mailtrail/testing';
import { compare, times, words, type Finding } from './compare';
import { doublesIn } from './doubles';
import type { MailEvidence } from './evidence';
import { foldPublished } from './fold-published';
import type { Ledger } from './ledger';
import { BUSY, GONE } from './mail-server';

/** Sets the mail that arrived, and what the cluster says of it, against the acknowledged requests. */
export function checkMail(ledger: Ledger, found: MailEvidence): Finding[] {
  const copies = ledger.mails.flatMap((mail) =>
    mail.recipients.map((address) => ({ ...mail, address, isGone: address.startsWith(GONE) })),
  );
  const doubles = doublesIn(found.arrivals, found.struck);
  const excused = new Set(doubles.filter(({ excuse }) => excuse).map(({ again }) => again));
  const dueAt = new Map(copies.map(({ address, notBefore }) => [address, notBefore]));
  const stored = found.events.map(({ emailId, address, type }) => words(emailId, address, type));
  const counts = new Map<string, number>();
  for (const item of stored) counts.set(item, (counts.get(item) ?? 0) + 1);
  const between = (least: number, most: number, item: string): string[] =>
    times(Math.max(least, Math.min(counts.get(item) ?? 0, most)), item);
  const told = ({ type, data }: WebhookEvent): string =>
    type.startsWith('email.')
      ? words(data.email_id, data.recipient, type)
      : words(data.email, type);

  return [
    compare(
      'mail that arrived',
      copies.filter(({ isGone }) => !isGone).map(({ address }) => address),
      found.arrivals.filter((each) => !excused.has(each)).map(({ recipient }) => recipient),
    ),
    compare(
      'Message-IDs of repeats',
      doubles.map(({ first }) => words(first.recipient, first.messageId ?? 'a Message-ID')),
      doubles.map(({ again }) => words(again.recipient, again.messageId)),
    ),
    compare(
      'mail ahead of its time',
      [],
      found.arrivals
        .filter(({ recipient, at }) => at < (dueAt.get(recipient) ?? 0))
        .map(({ recipient }) => recipient),
    ),
    compare(
      'sent messages',
      ledger.mails.map(({ id }) => id),
      found.listed,
    ),
    compare(
      'statuses of mail',
      copies.map(({ address, isGone }) => words(address, isGone ? 'bounced' : 'delivered')),
      found.recipients.map(({ address, status }) => words(address, status)),
    ),
    compare(
      'events of mail',
      copies.flatMap(({ id, address, isGone }) => {
        const item = (type: string): string => words(id, address, type);
        const visits = ledger.visits.filter(({ recipient }) => recipient === address);
        return [
          ...['accepted', 'processed', isGone ? 'bounced' : 'delivered'].map((type) =>
            item(`email.${type}`),
          ),
          // A kill can take a deferral with it, and a visit that got no answer may have been kept.
          ...between(0, address.startsWith(BUSY) ? 1 : 0, item('email.deferred')),
          ...['email.opened', 'email.clicked'].flatMap((type) => {
            const made = visits.filter((visit) => visit.type === type);
            const acknowledged = made.filter(({ isAcknowledged }) => isAcknowledged);
            return between(acknowledged.length, made.length, item(type));
          }),
        ];
      }),
      stored,
    ),
    compare(
      'published events of mail',
      found.events.map(({ id, type }) => words(id, type)),
      foldPublished(found.published, found.corrections).map(({ id, type }) => words(id, type)),
    ),
    compare(
      'webhooks of mail',
      [
        ...stored,
        ...copies
          .filter(({ isGone }) => isGone)
          .map(({ address }) => words(address, 'email_suppression.created')),
      ],
      [...found.webhooks.values()].flatMap((bodies) => [...new Set(bodies.map(told))]),
    ),
    compare(
      "identities' events",
      copies
        .filter(({ kind }) => kind === 'outreach')
        .flatMap(({ id }) => [words(id, 'email.queued'), words(id, 'email.sent')]),
      found.identityEvents.map(({ emailId, type }) => words(emailId, type)),
    ),
  ];
}
