import { BadRecordError } from './bad-record';
import { MAX_BATCH_RECORDS, MAX_RECORD_BYTES, type NewRecord } from './stream';

const FRAMING_BYTES = 24;

export class RecordTooLargeError extends BadRecordError {
  override name = 'RecordTooLargeError';
}

/** Cuts records into runs that a broker takes in one request. It refuses a larger one whole. */
export function chunkByBytes(records: NewRecord[]): NewRecord[][] {
  const chunks: NewRecord[][] = [];
  let room = 0;
  for (const record of records) {
    const size = sizeOf(record);
    if (size > MAX_RECORD_BYTES) {
      throw new RecordTooLargeError(
        `a record of ${size} bytes is over the limit of ${MAX_RECORD_BYTES}`,
      );
    }
    const chunk = chunks.at(-1);
    if (chunk && size <= room && chunk.length < MAX_BATCH_RECORDS) {
      chunk.push(record);
      room -= size;
    } else {
      chunks.push([record]);
      room = MAX_RECORD_BYTES - size;
    }
  }
  return chunks;
}

export function fitsInRecord(record: NewRecord): boolean {
  return sizeOf(record) <= MAX_RECORD_BYTES;
}

function sizeOf({ key = '', value, headers }: NewRecord): number {
  const headerBytes = headers ? Buffer.byteLength(JSON.stringify(headers)) : 0;
  return FRAMING_BYTES + Buffer.byteLength(key) + value.length + headerBytes;
}
