import { messageOf, OutageError } from '@mailtrail/events';
import type { FailedRecord, LogRecord } from '@mailtrail/stream';
import { ZodError } from 'zod';
import type { Received } from './consume';

/**
 * Hands a batch to its handler, and gives back the records that cannot be handled. An outage is
 * thrown instead, so that the whole batch is tried again.
 */
export async function handleBatch<T>(
  records: LogRecord[],
  decode: (record: LogRecord) => T,
  handle: (batch: Received<T>[]) => Promise<FailedRecord[] | undefined>,
): Promise<FailedRecord[]> {
  const failures: FailedRecord[] = [];
  const decoded = records.flatMap((record) => {
    try {
      if (record.unreadable) throw new Error(record.unreadable);
      return [{ value: decode(record), record }];
    } catch (error) {
      failures.push({ record, reason: reasonOf(error) });
      return [];
    }
  });

  // Halving a batch that fails finds the records to blame, and keeps the others in order.
  const handleOrHalve = async (batch: Received<T>[]): Promise<void> => {
    if (!batch[0]) return;
    try {
      failures.push(...((await handle(batch)) ?? []));
    } catch (error) {
      if (error instanceof OutageError) throw error;
      if (batch.length === 1) {
        failures.push({ record: batch[0].record, reason: reasonOf(error) });
        return;
      }
      await handleOrHalve(batch.slice(0, batch.length >> 1));
      await handleOrHalve(batch.slice(batch.length >> 1));
    }
  };
  await handleOrHalve(decoded);
  return failures;
}

function reasonOf(error: unknown): string {
  if ((error as Error | undefined)?.name === 'SyntaxError') return 'not valid JSON';
  if (!(error instanceof ZodError)) return messageOf(error);
  return error.issues
    .slice(0, 3)
    .map(({ path, message }) => `${path.join('.') || 'record'}: ${message}`)
    .join('; ');
}
