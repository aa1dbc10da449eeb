import { AT, IS } from './batch-layout';
import { codecFor } from './internals';

const MAX_RECORDS = 200_000;
const MAX_HEADERS = 1000;
const NO_HEADERS = Object.freeze({});
const NO_BYTES = Buffer.alloc(0);

export interface FetchedMessage {
  offset: number;
  /** -1 if its producer left the time out. */
  timestamp: number;
  key: string | undefined;
  value: Buffer;
  headers: Record<string, string>;
  /** With this, it stands for a whole batch, and its value is that batch as it was stored. */
  unreadable?: string;
}

/** `size` is that of the records, unpacked. Throws if the batch is damaged or too large. */
export async function readRecordBatch(
  batch: Buffer,
): Promise<{ messages: FetchedMessage[]; size: number }> {
  const count = batch.readInt32BE(AT.recordCount);
  if (count > MAX_RECORDS) throw new Error(`it has more than ${MAX_RECORDS} records`);
  const attributes = batch.readInt16BE(AT.attributes);
  const packed = batch.subarray(AT.records);
  const codec = count > 0 ? codecFor(attributes) : null;
  const data = codec ? await codec.decompress(packed) : packed;

  const isBrokerTime = (attributes & IS.logAppendTime) !== 0;
  const baseOffset = Number(batch.readBigInt64BE(AT.baseOffset));
  const baseTime = Number(batch.readBigInt64BE(isBrokerTime ? AT.maxTimestamp : AT.baseTimestamp));

  const fields = new Fields(data);
  const messages: FetchedMessage[] = [];
  while (messages.length < count) {
    // The record's length, and its attributes, which have no use.
    fields.number();
    fields.skip(1);
    const timeDelta = fields.number();
    messages.push({
      offset: baseOffset + fields.number(),
      timestamp: isBrokerTime ? baseTime : baseTime + timeDelta,
      key: fields.text(),
      value: fields.bytes() ?? NO_BYTES,
      headers: readHeaders(fields),
    });
  }
  return { messages, size: data.length };
}

function readHeaders(fields: Fields): Record<string, string> {
  const count = fields.number();
  if (count <= 0) return NO_HEADERS;
  if (count > MAX_HEADERS) throw new Error(`a record has more than ${MAX_HEADERS} headers`);
  return Object.fromEntries(
    Array.from({ length: count }, () => [fields.text() ?? '', fields.text() ?? '']),
  );
}

/** Reads the fields of records, in turn. */
class Fields {
  private at = 0;

  constructor(private readonly data: Buffer) {}

  /** Gives where the skipped bytes start. */
  skip(length: number): number {
    const start = this.at;
    if ((this.at += length) > this.data.length) throw new Error('it ends within a record');
    return start;
  }

  /** Seven bits to a byte, lowest first. The lowest bit of all is the sign. */
  number(): number {
    let value = 0;
    for (let scale = 1, byte = 0x80; byte >= 0x80; scale *= 0x80) {
      byte = this.data[this.skip(1)] as number;
      value += (byte & 0x7f) * scale;
    }
    return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
  }

  bytes(): Buffer | undefined {
    const length = this.number();
    return length >= 0 ? this.data.subarray(this.skip(length), this.at) : undefined;
  }

  text(): string | undefined {
    const length = this.number();
    return length >= 0 ? this.data.toString('utf8', this.skip(length), this.at) : undefined;
  }
}
