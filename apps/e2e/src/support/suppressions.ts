import { TOPICS, type SuppressionEvent } from '@mailtrail/events';
import type { Suppression } from '@mailtrail/suppressions';
import { eventually } from '@mailtrail/testing';
import type { Stack, Tenant } from './stack';

export const SUPPRESSIONS = '/v1/email/suppressions';

/** `address reason`, for each record. */
export async function listed({ api }: Tenant): Promise<string[]> {
  const records = (await api.all(SUPPRESSIONS)) as Suppression[];
  return records.map(({ email, reason }) => `${email} ${reason}`).sort();
}

/** Makes a function that gives everything announced for a workspace, once nothing is on its way. */
export function watchAnnouncements(stack: Stack): (tenant: Tenant) => Promise<SuppressionEvent[]> {
  const records = stack.watch(TOPICS.suppressions);
  return async ({ id }) => {
    await eventually(async () => {
      const waiting = await stack.database.query('SELECT FROM suppression_outbox LIMIT 1');
      const [position] = await stack.stream.positions('', TOPICS.suppressions);
      if (waiting.length > 0 || records.length < (position?.end ?? 0))
        throw new Error('announcements are on their way');
    });
    return records
      .map(({ value }) => JSON.parse(value.toString()) as SuppressionEvent)
      .filter(({ workspace_id }) => workspace_id === id);
  };
}
