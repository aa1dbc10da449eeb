// What PostgreSQL can do with the events alone. These empty the table, so they come last.

const SINGLE_ROWS = 10_000;

/** Rows a second, from a file that the server reads itself, into the emptied table and its indexes. */
export async function copyRate(database, secondsFor) {
  const [{ file, count }] = await database.query(
    `SELECT current_setting('data_directory') || '/../events.copy' AS file, count(*)::int FROM events_1`,
  );
  await database.query(`COPY events_1 TO '${file}'`);
  await database.query('TRUNCATE events_1');
  await database.query('CHECKPOINT');
  return count / (await secondsFor(() => database.query(`COPY events_1 FROM '${file}'`)));
}

/** Rows a second, each by a bare INSERT that commits, on one connection. */
export async function singleRate(database, secondsFor) {
  const rows = await database.query(
    `WITH taken AS (
       DELETE FROM events_1 WHERE ctid = ANY(ARRAY(SELECT ctid FROM events_1 LIMIT ${SINGLE_ROWS}))
       RETURNING events_1::text AS row
     ) SELECT * FROM taken`,
  );
  const session = database.session();
  const seconds = await secondsFor(async () => {
    for (const { row } of rows)
      await session.query('INSERT INTO events_1 SELECT ($1::events_1).*', [row]);
  });
  await session.release();
  return rows.length / seconds;
}
