import { z } from 'zod';
import type { Chunk } from '../format';
import { invalid } from '../json/json-format';
import { NotUnderstood, type JsonRecord } from '../json/parse-record';
import { parseStamp } from '../syslog/parse-stamp';
import { resolveStamp } from '../syslog/resolve-stamp';

/** One accounting record. The operator picks the columns, so any of them may be missing. */
export interface AccountingRow {
  /** By column name in lower case; no cell is empty. */
  cells: ReadonlyMap<string, string>;
  /** The `header_…` columns, under the header's name as the operator wrote it. */
  headers: [string, string][];
  loggedAt?: number;
  queuedAt?: number;
}

const cellsSchema = z.record(z.string(), z.union([z.string(), z.number(), z.boolean(), z.null()]));

export function readRow(record: JsonRecord, chunk: Chunk): AccountingRow | NotUnderstood {
  const { data, error } = cellsSchema.safeParse(record);
  if (!data) return invalid(error);
  const filled = Object.entries(data)
    .map(([name, cell]): [string, string] => [name, String(cell ?? '').trim()])
    .filter(([, cell]) => cell);
  const cells = new Map(filled.map(([name, cell]) => [name.toLowerCase(), cell]));

  const times: (number | undefined)[] = [];
  for (const column of ['timeLogged', 'timeQueued']) {
    const cell = cells.get(column.toLowerCase());
    const time = cell === undefined ? undefined : parseTime(cell, chunk);
    if (cell !== undefined && time === undefined) {
      return new NotUnderstood(
        `${column}: expected Unix seconds or a time such as 2026-01-31 09:30:00+0100`,
      );
    }
    times.push(time);
  }

  const headers = filled
    .filter(([name]) => /^header_/i.test(name))
    .map(([name, cell]): [string, string] => [name.slice('header_'.length), cell]);
  return { cells, headers, loggedAt: times[0], queuedAt: times[1] };
}

function parseTime(cell: string, chunk: Chunk): number | undefined {
  if (/^\d{9,10}(?:\.\d+)?$/.test(cell)) return Math.floor(Number(cell) * 1000);
  const { stamp, rest } = parseStamp(`${cell.replace(/ (?=[+-]\d\d:?\d\d$)/, '')} `) ?? {};
  return stamp?.year !== undefined && rest === '' ? resolveStamp(stamp, chunk) : undefined;
}
