// Makes a large history out of a small one, faster than the projector could.
import events from '../../../../dist/libs/domain/events/src/index.js';
import rollups from '../../../../dist/libs/features/history/src/postgres/rollups/add-to-rollups.sql.js';

const { uuidOf } = events;

/** The addresses to be cloned are `user0` and on, up to this many. */
export const ADDRESSES = 200_000;

export async function makePeriodsADayOlder(database) {
  await database.query(
    `UPDATE periods SET opened_at = opened_at - interval '1 day' WHERE series = 'timelines'`,
  );
}

/** Clones each message but those to one recipient nine times, a quarter of an hour apart. */
export async function cloneNineTimes(database, workspace, spared) {
  const [{ rare }] = await database.query(
    'SELECT array_agg(email_id) AS rare FROM recipients WHERE address_key = $1',
    [spared],
  );
  // A clone's ids differ from its original's in the UUID's version digit.
  const clone = (id) => `overlay(${id}::text PLACING substr('012345689', copy, 1) FROM 15)::uuid`;
  const later = (time) => `${time} + copy * interval '15 minutes'`;
  // Each goes to an address of its own, so that the index of addresses grows as it would.
  const other = (address) =>
    `'user' || substring(${address} FROM '\\d+')::int + copy * ${ADDRESSES} || substring(${address} FROM '@.*')`;
  const changes = {
    messages: { id: clone, created_at: later },
    recipients: {
      email_id: clone,
      id: clone,
      accepted_at: later,
      address: other,
      address_key: other,
    },
    events: { email_id: clone, recipient_id: clone, id: clone, occurred_at: later },
  };
  for (const [table, changed] of Object.entries(changes)) {
    const values = (await columnsOf(database, table)).map((name) => changed[name]?.(name) ?? name);
    const message = table === 'messages' ? 'id' : 'email_id';
    await database.query(
      `INSERT INTO ${table} SELECT ${values} FROM ${table}, generate_series(1, 9) copy
       WHERE workspace_id = $1 AND ${message} <> ALL($2) ORDER BY period, ${clone(message)}`,
      [uuidOf(workspace), rare],
    );
  }

  const names = await columnsOf(database, 'rollups');
  const shifted = (name) => `CASE grain WHEN 'day' THEN ${name} ELSE ${later(name)} END`;
  const values = names.map((name) => (name.endsWith('_at') ? shifted(name) : name));
  await database.query('CREATE TABLE originals AS TABLE rollups');
  for (let copy = 1; copy <= 9; copy++) {
    await database.query(
      rollups.addingToRollups(
        `(SELECT ${values} FROM originals, (VALUES (${copy})) copies (copy) WHERE workspace_id = $1)
         AS shifted (${names})`,
      ),
      [uuidOf(workspace)],
    );
  }
  await database.query('DROP TABLE originals');
}

async function columnsOf(database, table) {
  const rows = await database.query(
    'SELECT attname FROM pg_attribute WHERE attrelid = $1::regclass AND attnum > 0 AND NOT attisdropped ORDER BY attnum',
    [table],
  );
  return rows.map((row) => row.attname);
}
