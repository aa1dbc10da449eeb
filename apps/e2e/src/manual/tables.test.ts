import fs from 'node:fs';
import path from 'node:path';
import { ROOT, startDatabase } from '@mailtrail/testing';

const read = (file) => fs.readFileSync(path.join(ROOT, file), 'utf8');
const OWNERS = JSON.parse(read('tools/lint/table-owners.json'));

let postgres;
beforeAll(async () => (postgres = await startDatabase()));
afterAll(() => postgres.stop());

async function relations(...kinds) {
  const rows = await postgres.database.query(
    `SELECT relname FROM pg_class
     WHERE relnamespace = current_schema()::regnamespace AND relkind = ANY ($1) AND NOT relispartition`,
    [kinds],
  );
  return rows.map(({ relname }) => relname).sort();
}

/** The names in each cell of the table under a heading. */
function namesUnder(page, heading) {
  const [section] = read(page).split(`## ${heading}`)[1].split('\n## ');
  return section.match(/^\| `.*/gm).map((row) =>
    row
      .split('|')
      .slice(1)
      .map((cell) => cell.match(/(?<=`)[\w-]+(?=`)/g)),
  );
}

test('the page on retention says what bounds each table, and names no other', async () => {
  const rows = namesUnder('docs/operate/retention.md', 'Every table');

  expect(rows.flatMap(([tables]) => tables).sort()).toEqual(await relations('r', 'p'));
});

test('lint knows one owner for each table and view', async () => {
  expect(Object.values(OWNERS).flat().sort()).toEqual(await relations('r', 'p', 'v'));
});

test('the architecture page gives each table the owner that lint knows', async () => {
  const views = await relations('v');
  const rows = namesUnder('docs/internals/architecture.md', 'Who owns each table');

  expect(rows.map(([[owner], tables]) => [owner, tables])).toEqual(
    Object.entries(OWNERS).map(([folder, names]) => [
      path.basename(folder),
      names.filter((name) => !views.includes(name)),
    ]),
  );
});
