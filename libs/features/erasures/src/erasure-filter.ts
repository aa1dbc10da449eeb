import { Injectable } from '@nestjs/common';
import { Database, SecretBox } from '@mailtrail/database';
import { ErasedAddress, isStandIn, uuidOf, type Observation } from '@mailtrail/events';
import { possibleAddressesIn } from './addresses-in';
import { digester, type Digester } from './digest';

interface Erased {
  address: ErasedAddress;
  until: string;
}

/**
 * Keeps an erased address from coming back with a mail log that is read again. Only its digest is known,
 * so the addresses in an observation are looked up, and only if its message is older than an erasure.
 */
@Injectable()
export class ErasureFilter {
  private readonly digestOf: Digester;

  constructor(
    private readonly database: Database,
    secrets: SecretBox,
  ) {
    this.digestOf = digester(secrets);
  }

  async apply<Item extends { value: Observation }>(batch: Item[]): Promise<Item[]> {
    const latest = await this.latestErasures(batch.map(({ value }) => value));
    if (latest.size === 0) return batch;

    const erased = new Map<string, Erased[]>();
    for (const [workspaceId, until] of latest) {
      const old = batch
        .map(({ value }) => value)
        .filter((each) => each.workspace_id === workspaceId && each.message.accepted_at <= until);
      erased.set(workspaceId, await this.erasedIn(workspaceId, old));
    }
    return batch.flatMap((item) => {
      const value = without(erased.get(item.value.workspace_id) ?? [], item.value);
      return value ? { ...item, value } : [];
    });
  }

  /** By the id of each workspace that has had one. */
  private async latestErasures(observations: Observation[]): Promise<Map<string, string>> {
    const ids = [...new Set(observations.map(({ workspace_id }) => workspace_id))];
    const rows = await this.database.query<{ id: string; until: string | null }>(
      `SELECT id, (SELECT max(erased_until) FROM erasures WHERE workspace_id = given.uuid) AS until
       FROM unnest($1::text[], $2::uuid[]) AS given (id, uuid)`,
      [ids, ids.map(uuidOf)],
    );
    return new Map(rows.flatMap(({ id, until }) => (until ? [[id, until]] : [])));
  }

  private async erasedIn(workspaceId: string, observations: Observation[]): Promise<Erased[]> {
    const addresses = new Set<string>();
    for (const { message, event } of observations) {
      for (const whole of [message.from, event?.recipient]) if (whole) addresses.add(whole);
      for (const text of textsIn([message, event]))
        for (const found of possibleAddressesIn(text)) addresses.add(found);
    }
    if (addresses.size === 0) return [];

    const byDigest = new Map(
      [...addresses].map((each) => [this.digestOf(workspaceId, each), each]),
    );
    const rows = await this.database.query<{ digest: string; until: string }>(
      `SELECT digest, max(erased_until) AS until FROM erasures
       WHERE workspace_id = $1 AND digest = ANY ($2) AND erased_until IS NOT NULL GROUP BY digest`,
      [uuidOf(workspaceId), [...byDigest.keys()]],
    );
    return rows.map(({ digest, until }) => ({
      address: new ErasedAddress(workspaceId, byDigest.get(digest) ?? '', digest),
      until,
    }));
  }
}

/** What happened to the address after its erasure is news, such as an unsubscribe from an old mail. */
function without(erased: Erased[], observation: Observation): Observation | undefined {
  const { event, message } = observation;
  if (event && isStandIn(event.recipient)) return undefined;
  let kept = observation;
  for (const { address, until } of erased) {
    if (message.accepted_at > until) continue;
    if (!event || !address.isIn(event.recipient)) kept = address.redact(kept);
    else if (event.occurred_at <= until) return undefined;
  }
  return kept;
}

function textsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([name, each]) => [name, ...textsIn(each)]);
}
