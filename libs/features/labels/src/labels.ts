import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { newId, uuidOf } from '@mailtrail/events';
import { NO_LABELLING, type Labelling, type Trust } from '@mailtrail/sources';
import { recentSamples } from './label-samples';
import { findRule, placeRule } from './rules/place-rule';
import { previewOf, type Preview, type Proposal } from './rules/preview';
import type { LabelSettings, PlacedRule, StoredRule } from './rules/schemas';

type Stored = LabelSettings & Pick<Labelling, 'revision'>;

interface Change {
  before: LabelSettings;
  isChanged: boolean;
}

/** A workspace's labelling rules and its limit on headers. They are one row, and so change as one. */
@Injectable()
export class Labels {
  constructor(private readonly database: Database) {}

  async get(workspaceId: string): Promise<Stored> {
    const [row] = await this.database.query<Stored>(
      'SELECT revision, rules, trust FROM labelling WHERE workspace_id = $1',
      [uuidOf(workspaceId)],
    );
    return row ?? { ...NO_LABELLING, rules: [] };
  }

  async addRule(workspaceId: string, { position, ...given }: PlacedRule): Promise<StoredRule> {
    const rule = { id: newId('lbl'), ...given };
    await this.change(workspaceId, ({ rules }) => ({ rules: placeRule(rules, rule, position) }));
    return rule;
  }

  async replaceRule(
    workspaceId: string,
    id: string,
    { position, ...given }: PlacedRule,
  ): Promise<{ rule: StoredRule; isChanged: boolean }> {
    const rule = { id, ...given };
    const { isChanged } = await this.change(workspaceId, ({ rules }) => {
      findRule(rules, id);
      return { rules: placeRule(rules, rule, position) };
    });
    return { rule, isChanged };
  }

  async removeRule(workspaceId: string, id: string): Promise<StoredRule> {
    const { before } = await this.change(workspaceId, ({ rules }) => ({
      rules: rules.filter((each) => each.id !== id),
    }));
    return findRule(before.rules, id);
  }

  /** Answers whether that changed anything. */
  async setTrust(workspaceId: string, trust: Trust | null): Promise<boolean> {
    return (await this.change(workspaceId, () => ({ trust }))).isChanged;
  }

  async preview(workspaceId: string, proposal: Proposal): Promise<Preview> {
    const saved = await this.get(workspaceId);
    return previewOf(saved, proposal, await recentSamples(this.database, workspaceId));
  }

  private change(
    workspaceId: string,
    revise: (before: LabelSettings) => Partial<LabelSettings>,
  ): Promise<Change> {
    return this.database.transaction(async (sql) => {
      const [before] = (await sql.query(
        `INSERT INTO labelling AS stored (workspace_id) VALUES ($1)
         ON CONFLICT (workspace_id) DO UPDATE SET revision = stored.revision RETURNING rules, trust`,
        [uuidOf(workspaceId)],
      )) as [LabelSettings];
      const after = JSON.stringify({ ...before, ...revise(before) });
      const isChanged = !isDeepStrictEqual(JSON.parse(after), { ...before });
      if (isChanged) {
        await sql.query(
          `UPDATE labelling SET revision = revision + 1,
             rules = $2::jsonb -> 'rules', trust = nullif($2::jsonb -> 'trust', 'null')
           WHERE workspace_id = $1`,
          [uuidOf(workspaceId), after],
        );
      }
      return { before, isChanged };
    });
  }
}
