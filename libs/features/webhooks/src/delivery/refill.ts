import type { Sql } from '@mailtrail/database';
import type { ClaimHolder, Want } from '@mailtrail/jobs';
import { loadTargets, takeProbes } from '../endpoints/targets.sql';
import { claimDue, type EndpointWant } from '../queue/claim-due.sql';
import type { QueuedDelivery } from '../queue/queued-delivery';
import type { EndpointLane } from './endpoint-lane';

/**
 * Claims deliveries for all these lanes at once. Their endpoints are read afresh each time, so a
 * pause, a new URL or a new secret holds from the next claim on, in every copy.
 */
export async function refill(
  sql: Sql,
  holder: ClaimHolder<QueuedDelivery>,
  wants: Want<EndpointLane>[],
  probeInterval: number,
): Promise<QueuedDelivery[][]> {
  const ids = wants.map(({ lane }) => lane.id);
  const targets = await loadTargets(sql, ids);
  const targetOf = new Map(targets.map((target) => [target.id, target]));
  const degraded = targets.filter(
    ({ status, held_for }) => status === 'degraded' && held_for === 0,
  );
  const probes = await takeProbes(
    sql,
    degraded.map(({ id }) => id),
    probeInterval,
  );

  const allowed: EndpointWant[] = [];
  for (const { lane, count } of wants) {
    const { id } = lane;
    const target = targetOf.get(id);
    if (target?.status === 'active' && target.held_for === 0) allowed.push({ id, count });
    else {
      lane.expectWork(Infinity);
      holder.giveBack(lane.surrender());
      if (probes.includes(id)) allowed.push({ id, count: 1 });
    }
    if (target) lane.aimAt(target);
  }

  const claimed = new Map(ids.map((id): [string, QueuedDelivery[]] => [id, []]));
  for (const delivery of await claimDue(sql, holder.key, allowed)) {
    claimed.get(delivery.endpoint_id)?.push(delivery);
  }
  return [...claimed.values()];
}
