import { Readable } from 'node:stream';
import { StreamableFile } from '@nestjs/common';
import { peek } from '@mailtrail/io';
import { z } from 'zod';

export const csvFormat = z.enum(['json', 'csv']).optional();

/** An outage before the first byte gets its 503. A later one can only break the connection. */
export async function csvFile(name: string, text: AsyncIterable<Buffer>): Promise<StreamableFile> {
  const { whole } = await peek(text, 1);
  return new StreamableFile(Readable.from(whole, { objectMode: false }), {
    type: 'text/csv; charset=utf-8',
    disposition: `attachment; filename="${name}.csv"`,
  });
}
