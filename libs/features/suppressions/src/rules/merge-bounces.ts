import type { Bounce, BounceRecord } from './evidence';
import type { News } from './news';

export interface Circumstances {
  record?: BounceRecord;
  /** The record that the address had when it was last weighed is gone, which a person did. */
  isRemoved: boolean;
  /** Whether a bounce was taken in at some time, also if the evidence no longer has it. */
  wasSeen: (bounce: Bounce) => boolean;
}

/** An address's bounces with the news taken in. Neither order nor repeats change the result. */
export function mergeBounces(
  stored: Bounce[],
  news: News[],
  { record, isRemoved, wasSeen }: Circumstances,
): Bounce[] {
  const known = new Map(
    stored.map((each) => [each.id, isRemoved ? { ...each, is_dismissed: true } : each]),
  );
  const isExplained = stored.some((each) => each.recipient_id === record?.source_recipient_id);
  const isFromEvents = record?.is_automatic || record?.is_taken_over;
  if (isFromEvents && !isExplained) known.set(record.id, bounceBehind(record));
  const standIns = [...known.values()].filter(({ version }) => version === '');

  for (const { bounce, isCorrection } of news) {
    if (!bounce) continue;
    const old = known.get(bounce.id);
    if (old) known.set(bounce.id, laterAccount(old, bounce));
    else if (!wasSeen(bounce)) known.set(bounce.id, bounce);
    // It has had its effect. If there is no record now, then that was undone.
    else if (isCorrection) known.set(bounce.id, { ...bounce, is_dismissed: !record });

    const standIn = standIns.find(({ recipient_id }) => recipient_id === bounce.recipient_id);
    if (standIn && isCorrection) known.delete(standIn.id);
  }

  return passDismissalsOn([...known.values()]).sort((a, b) =>
    a.occurred_at + a.id < b.occurred_at + b.id ? -1 : 1,
  );
}

/** For a record whose evidence was erased, or that the first release made. */
function bounceBehind(record: BounceRecord): Bounce {
  return {
    id: record.id,
    version: '',
    kind: record.is_provisional ? 'run' : 'hard',
    occurred_at: record.bounced_at ?? record.created_at,
    is_undated: !record.bounced_at,
    email_id: record.source_email_id,
    recipient_id: record.source_recipient_id,
    subaccount_id: record.source_subaccount_id,
    description: record.bounce_description,
  };
}

function laterAccount(old: Bounce, told: Bounce): Bounce {
  const replaces = [...new Set([old, told].flatMap((each) => each.replaces ?? []))];
  return {
    ...(told.version > old.version ? told : old),
    replaces: replaces.length > 0 ? replaces : undefined,
    is_dismissed: old.is_dismissed,
  };
}

function passDismissalsOn(bounces: Bounce[]): Bounce[] {
  const successors = new Map<string, string[]>();
  for (const { id, replaces = [] } of bounces) {
    for (const old of replaces) successors.set(old, [...(successors.get(old) ?? []), id]);
  }
  const dismissed = new Set(bounces.filter((each) => each.is_dismissed).map(({ id }) => id));
  // The loop also visits what it adds.
  for (const id of dismissed) for (const next of successors.get(id) ?? []) dismissed.add(next);
  return bounces.map((each) => (dismissed.has(each.id) ? { ...each, is_dismissed: true } : each));
}
