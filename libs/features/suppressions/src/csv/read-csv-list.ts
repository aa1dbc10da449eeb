import { peek, type Bytes } from '@mailtrail/io';
import type { List, ListedRow } from '../listed-row';
import { findLayout, SAMPLE_BYTES, type CsvLayout } from './find-layout';
import { readEntries, type ReadOptions } from './read-entries';
import { readRows } from './read-rows';

/** A table or a plain list. */
export async function readCsvList(text: Bytes, options: ReadOptions): Promise<List> {
  const { head, whole } = await peek(text, SAMPLE_BYTES);
  const layout = await findLayout(head.subarray(0, SAMPLE_BYTES), options.column);
  const { columns, addressAt } = layout;
  const column = addressAt === undefined ? null : addressAt + 1;
  return { columns, column, batches: batchesOf(whole, layout, options) };
}

async function* batchesOf(
  text: Bytes,
  layout: CsvLayout,
  options: ReadOptions,
): AsyncGenerator<ListedRow[]> {
  const format = layout.header?.format.name;
  for await (const rows of readRows(text, layout.delimiter)) {
    yield rows.map((row) => ({
      number: row.number,
      format,
      results: readEntries(row, layout, options),
    }));
  }
}
