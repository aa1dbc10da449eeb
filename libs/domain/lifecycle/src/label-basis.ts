import type { MessageFacts } from '@mailtrail/events';

/** Above zero if the labels of `a` count before those of `b`. */
export function compareBases(
  { label_basis: a }: MessageFacts,
  { label_basis: b }: MessageFacts,
): number {
  if (!a || !b) return Number(Boolean(a)) - Number(Boolean(b));
  const wholeness = Number(!a.is_partial) - Number(!b.is_partial);
  return wholeness || a.revision - b.revision || a.evidence - b.evidence;
}

/** A message's facts without those that a header or a labelling rule decides. */
export function unlabelled(facts: MessageFacts): MessageFacts {
  const { header_from, subaccount_id, campaign_id, ...others } = facts.labels ?? {};
  const isLabelled = (header_from ?? subaccount_id ?? campaign_id) !== undefined;
  const rest = Object.keys(others).length > 0 ? others : undefined;
  return {
    ...facts,
    tags: [],
    metadata: undefined,
    category: undefined,
    labels: isLabelled ? rest : facts.labels,
    label_basis: undefined,
  };
}
