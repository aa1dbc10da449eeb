import { isBlank, wordIn } from './cells';
import type { Cell, CsvFormat } from './formats';
import { MEANINGS, PERSON_COLUMN } from './vocabulary';

/** People do not write a time as a number of seconds. */
const UNIX_TIME = /^\s*\d{9,10}\s*$/;

/** Whether a table that has a provider's columns shows itself to be somebody's own list of people. */
export function isOwnList({ lookalike }: CsvFormat, names: string[], rows: Cell[]): boolean {
  if (!lookalike) return false;
  const { marks = {}, values = {} } = lookalike;
  const filled = (column: string): string[] =>
    rows.map((cell) => cell(column)).filter((text) => !isBlank(text));
  const has = (column: string, pattern: RegExp): boolean =>
    filled(column).some((text) => pattern.test(text));

  if (Object.entries(marks).some(([column, mark]) => has(column, mark))) return false;
  if (names.some((name) => PERSON_COLUMN.test(name))) return true;
  if (has('created', UNIX_TIME)) return false;
  return Object.entries(values).some(([column, usual]) => {
    const texts = filled(column).filter((text) => !MEANINGS.has(wordIn(text)));
    return texts.length > 0 && !has(column, usual);
  });
}
