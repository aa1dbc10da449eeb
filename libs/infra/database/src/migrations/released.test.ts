import { hash } from 'node:crypto';
import { MIGRATIONS } from '.';

/** The start of the SHA-256 of the SQL that each released migration runs. Entries are only added. */
const RELEASED = {
  Workspaces1797811200001: 'ac723cf43bb6903c',
  EmbeddedLog1797811200002: 'f3b7505f201f16a9',
  Intake1797811200003: '9c5897a6bc8df224',
  Timelines1797811200004: 'be16989c59e5cb8e',
  Suppressions1797811200005: '933e82e7be3513c4',
  Webhooks1797811200006: '0bbd7e111c0a0fdb',
  UnlinkedReports1797811200007: 'd08bb9769b96ce52',
  EventReplay1797811200008: '1e1eae495d284a0d',
  Idempotency1797811200009: '95582d5a321ae356',
  Sources1797811200010: 'd5db1247a3bf2137',
  Statistics1797811200011: 'e034b69c5b28863c',
  Sends1797811200012: '06b23b40bdebf81e',
  Outreach1797811200013: '91197edb4dfa1d54',
  DeadLetters1797811200014: '7d07c100b22d6111',
  RebuildAndErasure1797811200015: '96bb8e85ac20848d',
};

async function digestOf(Migration) {
  const statements = [];
  await new Migration().up({ query: (sql) => statements.push(sql) });
  return hash('sha256', statements.join('\n')).slice(0, 16);
}

test('the released migrations come first, in their order and under their names', () => {
  const released = Object.keys(RELEASED);
  // TypeORM goes by the number that ends a name.
  const inOrder = MIGRATIONS.map(({ name }) => name).sort((a, b) => a.slice(-13) - b.slice(-13));

  expect(inOrder.slice(0, released.length)).toEqual(released);
});

test.each(Object.entries(RELEASED))(
  '%s runs the SQL that it was released with',
  async (name, digest) => {
    const advice = `${name} was edited, but a database that has run it never runs it again. Undo the edit, and add a new migration.`;

    const found = await digestOf(MIGRATIONS.find((migration) => migration.name === name));

    expect(found === digest ? undefined : advice).toBeUndefined();
  },
);
