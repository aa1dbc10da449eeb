import type { Database, Sql } from '@mailtrail/database';
import { LostRaceError, OutageError } from '@mailtrail/events';
import {
  RecipientPages,
  WorkingState,
  type LoadState,
  type StateChange,
  type StepResult,
} from '@mailtrail/sources';
import {
  deleteEmptyRows,
  keepState,
  loadState,
  lockKeys,
  lockScope,
  saveState,
} from './correlation-state.sql';
import type { Rehearsal } from './rehearsal';
import { dropReports, keepReports } from './unlinked-reports';

/** A later try can lose only by a key that no earlier one changed. */
const MAX_TRIES = 5;

interface StepOptions {
  workspaceId: string;
  /** With one, all that the step writes is undone, and the state goes there instead. */
  rehearsal?: Rehearsal;
}

/** What the tries so far have shown that a step needs. */
interface Needs {
  hosts: Set<string>;
  keys: Set<string>;
}

/**
 * Runs one step of reading in a transaction, saves the state and the unlinked mail, hands on what
 * the step found, and commits. If another writer changed the same state meanwhile, nothing is handed
 * on. The step runs again, with the keys that it changes locked first, so a busy key cannot starve it.
 */
export async function withReaderState<Found extends StepResult>(
  database: Database,
  options: StepOptions,
  step: (state: WorkingState) => Promise<Found>,
  handOn: (found: Found, sql: Sql) => Promise<void>,
): Promise<Found> {
  const needs: Needs = { hosts: new Set(), keys: new Set() };
  for (let tries = 1; ; tries++) {
    try {
      return await database.transaction(async (sql) => {
        const found = await tryStep(sql, options, needs, step);
        await handOn(found, sql);
        return found;
      });
    } catch (error) {
      if (!(error instanceof LostRaceError) || tries === MAX_TRIES) throw error;
    }
  }
}

async function tryStep<Found extends StepResult>(
  sql: Sql,
  { workspaceId, rehearsal }: StepOptions,
  needs: Needs,
  step: (state: WorkingState) => Promise<Found>,
): Promise<Found> {
  if (rehearsal) await sql.query('SAVEPOINT rehearsal');
  // Every batch locks its hosts first, and then its keys in their order, so that none deadlock.
  for (const host of needs.hosts) await lockScope(sql, workspaceId, host);
  await lockKeys(sql, workspaceId, [...needs.keys]);

  const versions = new Map<string, string>();
  const load: LoadState = async (keys, host) => {
    if (host !== undefined && !needs.hosts.has(host)) {
      needs.hosts.add(host);
      await lockScope(sql, workspaceId, host);
    }
    const stored = new Map<string, unknown>();
    for (const { key, value, version } of await loadState(sql, workspaceId, keys)) {
      versions.set(key, version);
      if (value) stored.set(key, JSON.parse(value));
    }
    return rehearsal?.over(stored, workspaceId, keys) ?? stored;
  };

  const { found, changes, toKeep } = await withPages(load, step);
  if (!(await saveState(sql, workspaceId, changes, versions))) {
    for (const key of changes.keys()) needs.keys.add(key);
    throw new LostRaceError('PostgreSQL', "another writer changed the readers' state");
  }
  const maybeEmpty = [...needs.keys];
  for (const [key, { value }] of changes) if (value === undefined) maybeEmpty.push(key);
  await deleteEmptyRows(sql, workspaceId, maybeEmpty);
  await keepState(sql, workspaceId, toKeep);
  await dropReports(sql, workspaceId, found.nowLinked ?? []);
  await keepReports(sql, workspaceId, found.unlinked ?? []);
  if (rehearsal) await sql.query('ROLLBACK TO rehearsal');
  rehearsal?.note(workspaceId, changes);
  return found;
}

/** Runs a step until it has had all the pages of large messages that it looks at. */
async function withPages<Found>(
  load: LoadState,
  step: (state: WorkingState) => Promise<Found>,
): Promise<{ found: Found; changes: Map<string, StateChange>; toKeep: string[] }> {
  const [wanted, today] = [new Map<string, Set<number>>(), new Date().toISOString().slice(0, 10)];
  for (;;) {
    const pages = new RecipientPages(load, wanted, today);
    const state = new WorkingState(pages.load);
    try {
      const found = await step(state);
      const changes = pages.finish(state.changes);
      if (changes) return { found, changes, toKeep: pages.toKeep };
    } catch (error) {
      if (error instanceof OutageError || !pages.hasMissed()) throw error;
    }
  }
}
