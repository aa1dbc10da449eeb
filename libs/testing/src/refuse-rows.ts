import type { Sql } from '@mailtrail/database';

let triggers = 0;

/**
 * Has PostgreSQL raise `condition`, such as `data_exception`, for each row of an `event`, such as
 * `INSERT ON sends`, for which `when` holds. Gives the function that ends this.
 */
export async function refuseRows(
  sql: Sql,
  event: string,
  when: string,
  condition: string,
): Promise<() => Promise<void>> {
  const name = `refuse_rows_${++triggers}`;
  const define = (body: string): string =>
    `CREATE OR REPLACE FUNCTION ${name}() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN ${body}; END'`;
  await sql.query(`
    ${define(`RAISE ${condition}`)};
    CREATE TRIGGER ${name} AFTER ${event} FOR EACH ROW WHEN (${when}) EXECUTE FUNCTION ${name}()`);
  // Dropping the trigger would wait for every transaction that uses the table.
  return async () => {
    await sql.query(define('RETURN NULL'));
  };
}
