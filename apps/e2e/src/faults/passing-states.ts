// What a client may rightly see of a journey before all of its legs are known, and nothing more.
import type { WebhookEvent } from '@mailtrail/testing';
import type { Evidence } from './evidence';
import type { TrueEvent, TrueRecipient } from './ledger';
import type { NotFound } from './webhook-witness';

/**
 * The events that a recipient's webhooks must be. A provisional one may be among them, once. An event
 * that takes its place is a correction, and so need have no webhook of its own.
 */
export function eventsToAnnounce(
  { events, provisional }: TrueRecipient,
  wasAnnounced: (event: TrueEvent) => boolean,
): TrueEvent[] {
  const early = provisional.filter(wasAnnounced);
  const isCovered = ({ type }: TrueEvent): boolean => early.some((each) => each.type === type);
  return [...early, ...events.filter((event) => wasAnnounced(event) || !isCovered(event))];
}

/**
 * One item for each id and meaning. So an event under two ids is a surplus, and so are two under one.
 * But after a restore, a journey's legs may meet in another order, and an event then has another leg's id.
 */
export function webhookItems(
  { webhooks, takenInReplay }: Evidence,
  told: (body: WebhookEvent) => string,
  isOfJourney: (body: WebhookEvent) => boolean,
): string[] {
  const isRetold = (body: WebhookEvent): boolean => takenInReplay.has(body) && isOfJourney(body);
  const items = [...webhooks.values()].flatMap((bodies) => [
    ...new Set(bodies.filter((body) => !isRetold(body)).map(told)),
  ]);
  const known = new Set(items);
  const retold = new Set([...takenInReplay].filter(isRetold).map(told));
  return items.concat([...retold].filter((item) => !known.has(item)));
}

/**
 * How often each address's suppression was lifted, where it rightly can be: one mail to it bounced, and
 * another one seemed delivered for a while. Each time, it must be made again.
 */
export function rightfulLifts(bounced: TrueRecipient[], found: Evidence): Map<string, number> {
  const lifts = new Map<string, number>();
  for (const recipient of bounced) {
    const { address, provisional } = recipient;
    if (!provisional.some(({ type }) => type === 'email.delivered')) continue;
    if (bounced.some((other) => other !== recipient && other.address === address)) {
      lifts.set(address, 0);
    }
  }
  for (const { email } of deletionsIn(found)) {
    const count = lifts.get(email);
    if (count !== undefined) lifts.set(email, count + 1);
  }
  return lifts;
}

/**
 * Those that the API lacked although they had not been withdrawn, replaced, moved or lifted by then.
 * Recipients join one by one, so a later leg's id can still answer with those that have yet to.
 */
export function aheadOfApi(found: Evidence): NotFound[] {
  const gone = [
    ...found.corrections.flatMap(({ before, after, corrected_at }) =>
      before && (before.id !== after?.id || before.email_id !== after.email_id)
        ? { id: before.id, at: corrected_at }
        : [],
    ),
    ...deletionsIn(found),
  ];
  return found.notFound.filter(({ id, at }) => !gone.some((it) => it.id === id && it.at <= at));
}

function deletionsIn({ webhooks }: Evidence): { id: string; email: string; at: string }[] {
  return [...webhooks.values()].flatMap(([first]) => {
    if (first?.type !== 'email_suppression.deleted') return [];
    const { data, timestamp } = first;
    return { id: String(data.suppression_id), email: String(data.email), at: timestamp };
  });
}
