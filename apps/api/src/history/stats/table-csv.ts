import type { StreamableFile } from '@nestjs/common';
import { StillIndexingError } from '@mailtrail/history';
import { writeCsv } from '@mailtrail/io';
import { z } from 'zod';
import type { Auditor } from '../../audit/audit';
import { csvFile } from '../../http/csv-file';

/** A column for each figure that the schema has, named by its path, as `delivery.bounces.hard` is. */
export async function tableCsv(
  name: string,
  schema: z.ZodObject,
  { period, data: rows }: { period: { is_indexing: boolean }; data: object[] },
  { query, audit }: { query: object; audit: Auditor },
): Promise<StreamableFile> {
  if (period.is_indexing) throw new StillIndexingError();
  // What a row is about comes before its figures.
  const paths = pathsIn(schema).sort((a, b) => Number(a.length > 1) - Number(b.length > 1));
  const cells = rows.map((row) =>
    Object.fromEntries(paths.map((path) => [path.join('.'), path.reduce<unknown>(valueIn, row)])),
  );
  const columns = paths.map((path) => path.join('.'));
  await audit({
    action: 'statistics.exported',
    subject: name,
    detail: { ...query, format: undefined },
  });
  return csvFile(name, writeCsv(columns, [cells]));
}

/** A trend or a comparison is a table of its own, and is left out. */
function pathsIn({ shape }: z.ZodObject): string[][] {
  return Object.entries(shape).flatMap(([name, part]) => {
    if (part instanceof z.ZodOptional) return [];
    return part instanceof z.ZodObject ? pathsIn(part).map((path) => [name, ...path]) : [[name]];
  });
}

function valueIn(part: unknown, name: string): unknown {
  return (part as Record<string, unknown>)[name];
}
