// Rows in the text format of COPY, which PostgreSQL takes in about twice as fast as JSON.
import { arrayLiteral } from './array-literal';

const SPECIAL = /[\\\t\n\r]/;
const SPECIALS = new RegExp(SPECIAL, 'g');
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

function escape(text: string): string {
  return SPECIAL.test(text) ? text.replace(SPECIALS, (found) => ESCAPES[found] as string) : text;
}

function writerOf(type: string): (value: unknown) => string {
  if (type === 'jsonb') return (value) => escape(JSON.stringify(value));
  if (type.endsWith('[]')) return (value) => escape(arrayLiteral(value as string[]));
  return type === 'text' ? (value) => escape(value as string) : String;
}

/**
 * Takes the SQL type of each column, and gives the function that writes rows of them. Outside text
 * belongs in `text`, `text[]` and `jsonb` columns: no value of any other type is escaped.
 */
export function copyText<Row extends object>(
  columns: Record<keyof Row & string, string>,
): (rows: Row[]) => Buffer {
  const fields = Object.entries<string>(columns).map(([name, type]) => ({
    name: name as keyof Row,
    write: writerOf(type),
  }));
  const cells = fields.map(() => '');
  const lineOf = (row: Row): string => {
    fields.forEach(({ name, write }, index) => {
      const value = row[name];
      cells[index] = value === null || value === undefined ? '\\N' : write(value);
    });
    return cells.join('\t');
  };
  return (rows) => Buffer.from(rows.map(lineOf).join('\n'));
}
