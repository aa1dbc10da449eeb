import type { Sql } from './database';

let cursors = 0;

/**
 * Runs a query once and gives its rows a batch at a time, so that only the server ever holds them
 * all. `connection` is a session or a transaction, and may be used between two batches.
 */
export async function* readInBatches<Row>(
  connection: Sql,
  size: number,
  text: string,
  parameters: unknown[] = [],
): AsyncGenerator<Row[]> {
  const cursor = `batches_${++cursors}`;
  await connection.query(`DECLARE ${cursor} NO SCROLL CURSOR WITH HOLD FOR ${text}`, parameters);
  try {
    let rows;
    do {
      rows = await connection.query<Row>(`FETCH ${size} FROM ${cursor}`);
      if (rows.length > 0) yield rows;
    } while (rows.length === size);
  } finally {
    // It fails only if the transaction or the connection has, which closes the cursor too.
    await connection.query(`CLOSE ${cursor}`).catch(() => undefined);
  }
}
