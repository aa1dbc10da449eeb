import {
  storableText,
  uuidOf,
  type EmailCorrection,
  type EmailEvent,
  type EmailEventType,
} from '@mailtrail/events';
import { provesAddress } from '@mailtrail/lifecycle';
import { keyOf, placeOf, type Bounce, type Place } from './evidence';

const MAX_DESCRIPTION_LENGTH = 1000;

/** What one event, or one side of a correction, says of an address. */
export interface News extends Place {
  bounce?: Bounce;
  /** It is worth keeping even for an address of which nothing is known yet. */
  isCounted?: boolean;
  isCorrection?: boolean;
  /** When a mail was delivered, if that is all the news. */
  deliveredAt?: string;
  /** The id of a delivery that is no longer as it was. */
  revisedDelivery?: string;
  isBackfill?: boolean;
}

export function isBounce(type: EmailEventType): boolean {
  return type === 'email.bounced' || type === 'email.out_of_band_bounce';
}

export function isOutcome(type: EmailEventType): boolean {
  return type === 'email.delivered' || isBounce(type);
}

export function newsOfEvent(event: EmailEvent, softBounceLimit?: number): News[] {
  const news = { ...placeOf(event), isBackfill: event.is_backfill };
  if (event.type === 'email.delivered') {
    return provesAddress(event.detail) ? [{ ...news, deliveredAt: event.occurred_at }] : [];
  }
  if (!isBounce(event.type)) return [];
  // A bounce of any other type can still take a proof away.
  if (!isCounted(event, softBounceLimit)) return [news];
  return [{ ...news, bounce: bounceIn(event, event.recorded_at), isCounted: true }];
}

/** The two sides can be of different addresses, since a forwarded mail may join its first leg. */
export function newsOfCorrection(correction: EmailCorrection, softBounceLimit?: number): News[] {
  const [before, after] = [correction.before, correction.after].map((event) =>
    event && isOutcome(event.type) ? event : undefined,
  );
  // Of accounts with one time, a correction's outranks an event's, and a new form an old one.
  const version = (rank: number): string => `${correction.corrected_at} ${rank} ${correction.id}`;
  const isOnePlace = before && after && keyOf(placeOf(before)) === keyOf(placeOf(after));
  // An event that has come back from its trace has lost its detail, and not changed its type.
  const isBlank = after && !before?.detail.bounce_type && !after.detail.bounce_type;
  const isCountedNow = [before, after].some((side) => side && isCounted(side, softBounceLimit));
  const about = (event: EmailEvent, bounce?: Bounce): News => ({
    ...placeOf(event),
    bounce: isBounce(event.type) && !isBlank ? bounce : undefined,
    isCounted: isOnePlace ? isCountedNow : isCounted(event, softBounceLimit),
    isCorrection: true,
    isBackfill: correction.is_backfill,
  });

  const news: News[] = [];
  if (before) {
    const revisedDelivery = before.type === 'email.delivered' ? before.id : undefined;
    news.push({
      ...about(before, { ...bounceIn(before, version(1)), kind: 'none' }),
      revisedDelivery,
    });
  }
  if (after) {
    const replaces = isOnePlace && before.id !== after.id ? [uuidOf(before.id)] : undefined;
    news.push(about(after, { ...bounceIn(after, version(2)), replaces }));
  }
  return news;
}

function isCounted({ type, detail }: EmailEvent, softBounceLimit?: number): boolean {
  const kind = isBounce(type) && detail.bounce_type;
  return kind === 'hard' || (kind === 'soft' && softBounceLimit !== undefined);
}

function bounceIn(event: EmailEvent, version: string): Bounce {
  const { bounce_type, bounce_description } = event.detail;
  return {
    id: uuidOf(event.id),
    version,
    kind: bounce_type === 'hard' || bounce_type === 'soft' ? bounce_type : 'none',
    occurred_at: event.occurred_at,
    email_id: uuidOf(event.email_id),
    recipient_id: uuidOf(event.recipient_id),
    subaccount_id: event.subaccount_id ?? null,
    description: bounce_description
      ? storableText(bounce_description, MAX_DESCRIPTION_LENGTH)
      : null,
  };
}
