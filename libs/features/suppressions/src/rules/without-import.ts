import { hasExpired, widen, type Reach, type Terms } from './widen';

/** What one import asked of a record, and what the record was until then. */
export interface Step extends Reach {
  import_id: string;
  before: Terms | null;
}

/**
 * A record as it would be had one import never run, from its steps in their order: its terms, or
 * null if nothing else calls for it, and the other imports' steps as they would have been.
 */
export function withoutImport<Own extends Step>(
  steps: Own[],
  importId: string,
  now: number,
): { terms: Terms | null; steps: Own[] } {
  let terms = steps[0]?.before ?? null;
  const left: Own[] = [];
  for (const step of steps) {
    if (step.import_id === importId) continue;
    // Terms that have run out would have made way for this step, and must not outrank it.
    const before = terms && hasExpired(terms, now) ? null : terms;
    left.push({ ...step, before });
    terms = widen(before, step);
  }
  return { terms, steps: left };
}
