import fs from 'node:fs';
import path from 'node:path';
import { ROOT, startDatabase } from '@mailtrail/testing';

let postgres;
beforeAll(async () => (postgres = await startDatabase()));
afterAll(() => postgres.stop());

test('the page on retention says what bounds each table, and names no other', async () => {
  const page = fs.readFileSync(path.join(ROOT, 'docs/operate/retention.md'), 'utf8');
  const firstCells = page.split('## Every table')[1].match(/^\|[^|]*/gm);

  const tables = await postgres.database.query(
    `SELECT relname FROM pg_class
     WHERE relnamespace = current_schema()::regnamespace AND relkind IN ('r', 'p') AND NOT relispartition`,
  );

  expect(
    firstCells
      .join()
      .match(/(?<=`)\w+(?=`)/g)
      .sort(),
  ).toEqual(tables.map(({ relname }) => relname).sort());
});
