import { Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { idOf, uuidOf, type Observation } from '@mailtrail/events';
import { isAttempt, markingHandOffs } from '@mailtrail/lifecycle';

/**
 * Tells each delivery to a named relay as a hand-off. The names are read for every batch, so a new
 * one applies at once in all copies of the projector.
 */
@Injectable()
export class HandOffMarker {
  constructor(private readonly database: Database) {}

  async apply<Item extends { value: Observation }>(batch: Item[]): Promise<Item[]> {
    const workspaceIds = new Set<string>();
    for (const { value } of batch) {
      if (isAttempt(value)) workspaceIds.add(value.workspace_id);
    }
    if (workspaceIds.size === 0) return batch;

    const named = await this.database.query<{ id: string; hosts: string[] }>(
      `SELECT workspace_id AS id, array_agg(host) AS hosts FROM relays
       WHERE workspace_id = ANY ($1) GROUP BY workspace_id`,
      [[...workspaceIds].map(uuidOf)],
    );
    if (named.length === 0) return batch;

    const marks = new Map(named.map(({ id, hosts }) => [idOf('ws', id), markingHandOffs(hosts)]));
    return batch.map((item) => {
      const value = marks.get(item.value.workspace_id)?.(item.value) ?? item.value;
      return value === item.value ? item : { ...item, value };
    });
  }
}
