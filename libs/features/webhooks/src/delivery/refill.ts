import type { Sql } from '@mailtrail/database';
import { loadTargets } from '../endpoints/targets.sql';
import type { Want } from '../queue/claim-due.sql';
import type { Claims } from '../queue/claims';
import type { Lane } from './endpoint-lane';

/**
 * Claims deliveries for all these lanes at once. Their endpoints are read afresh each time, so a
 * pause, a new URL or a new secret holds from the next claim on, in every copy.
 */
export async function refill(sql: Sql, claims: Claims, lanes: Lane[]): Promise<void> {
  if (lanes.length === 0) return;
  const targets = await loadTargets(
    sql,
    lanes.map(({ id }) => id),
  );
  const targetOf = new Map(targets.map((target) => [target.id, target]));
  const free = targets.filter(({ held_for }) => held_for === 0);
  const probes = await claims.takeProbes(
    free.filter(({ status }) => status === 'degraded').map(({ id }) => id),
  );

  const wants = new Map<string, Want & { lane: Lane }>();
  for (const lane of lanes) {
    const { id } = lane;
    const target = targetOf.get(id);
    const isOpen = target?.status === 'active' && target.held_for === 0;
    if (isOpen) wants.set(id, { id, lane, count: lane.appetite(performance.now()) });
    else {
      lane.expectWork(Infinity);
      claims.giveBack(lane.surrender());
      if (probes.includes(id)) wants.set(id, { id, lane, count: 1 });
    }
    lane.target = target;
  }

  for (const delivery of await claims.take([...wants.values()])) {
    const want = wants.get(delivery.endpoint_id);
    if (!want) continue;
    want.lane.accept(delivery, performance.now());
    want.count--;
  }
  // A lane that got less than it asked for has emptied its queue. The next survey revives it.
  for (const { lane, count } of wants.values()) if (count > 0) lane.expectWork(Infinity);
}
