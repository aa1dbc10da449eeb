import { randomInt } from 'node:crypto';
import { TempFile } from './temp-file';

/** An entry's header is where the one before it in its bucket is, its key's hash, and its length. */
const [LINK_BYTES, HEADER_BYTES] = [6, 14];
/** In place of a link: the end of a bucket, and an entry that has been taken. */
const [NONE, TAKEN] = [0, 1];

interface Header {
  link: number;
  hash: number;
  length: number;
}

/**
 * Keeps JSON values by key in a temporary file, in the same memory however many there are. It is a
 * hash table whose buckets are chains in the file, with the start of each in memory.
 */
export class Spill<Value> {
  private readonly file = new TempFile();
  private readonly starts: Float64Array;
  /** A Bloom filter for each bucket, so that asking for an absent key seldom reads the file. */
  private readonly filters: Int32Array;
  /** Unknown to whoever wrote the keys, who could otherwise crowd one bucket. */
  private readonly seed = randomInt(2 ** 31);
  private readonly header = Buffer.alloc(HEADER_BYTES);
  private size = 0;

  constructor(private readonly buckets = 2 ** 19) {
    this.starts = new Float64Array(buckets);
    this.filters = new Int32Array(buckets);
    // No entry may stand where NONE or TAKEN would point.
    this.file.append(HEADER_BYTES);
  }

  /** A key can have many values. */
  add(key: string, value: Value): void {
    const json = JSON.stringify([key, value]);
    const [hash, length] = [this.hashOf(key), Buffer.byteLength(json)];
    const [bucket, position] = [hash % this.buckets, this.file.length];

    const entry = this.file.append(HEADER_BYTES + length);
    entry.writeUIntLE(this.starts[bucket] ?? NONE, 0, LINK_BYTES);
    entry.writeUInt32LE(hash, LINK_BYTES);
    entry.writeUInt32LE(length, LINK_BYTES + 4);
    entry.write(json, HEADER_BYTES);
    this.starts[bucket] = position;
    this.filters[bucket] = (this.filters[bucket] ?? 0) | bitsOf(hash);
    this.size++;
  }

  /** Removes a key's values, and gives them in the order in which they were added. */
  take(key: string): Value[] {
    if (this.size === 0) return [];
    const hash = this.hashOf(key);
    const bucket = hash % this.buckets;
    if (bitsOf(hash) & ~(this.filters[bucket] ?? 0)) return [];

    const values: Value[] = [];
    let [filter, lastKept] = [0, NONE];
    for (let position = this.starts[bucket] ?? NONE; position !== NONE;) {
      const header = this.headerAt(position);
      const entry = header.hash === hash ? this.entryAt(position, header) : undefined;
      if (entry?.[0] === key) {
        values.push(entry[1]);
        this.link(position, TAKEN);
        if (lastKept === NONE) this.starts[bucket] = header.link;
        else this.link(lastKept, header.link);
      } else {
        filter |= bitsOf(header.hash);
        lastKept = position;
      }
      position = header.link;
    }
    this.filters[bucket] = filter;
    this.size -= values.length;
    return values.reverse();
  }

  /** Takes each key's values, from the key that was added first. */
  *drain(): Generator<Value[]> {
    for (let position = HEADER_BYTES; this.size > 0;) {
      const header = this.headerAt(position);
      if (header.link !== TAKEN) yield this.take(this.entryAt(position, header)[0]);
      position += HEADER_BYTES + header.length;
    }
  }

  close(): void {
    this.file.close();
  }

  private headerAt(position: number): Header {
    this.file.read(this.header, position);
    return {
      link: this.header.readUIntLE(0, LINK_BYTES),
      hash: this.header.readUInt32LE(LINK_BYTES),
      length: this.header.readUInt32LE(LINK_BYTES + 4),
    };
  }

  private entryAt(position: number, { length }: Header): [key: string, value: Value] {
    const json = Buffer.allocUnsafe(length);
    this.file.read(json, position + HEADER_BYTES);
    return JSON.parse(json.toString()) as [string, Value];
  }

  private link(position: number, to: number): void {
    this.header.writeUIntLE(to, 0, LINK_BYTES);
    this.file.write(this.header.subarray(0, LINK_BYTES), position);
  }

  private hashOf(key: string): number {
    let hash = this.seed;
    for (let at = 0; at < key.length; at++) {
      hash = Math.imul(hash ^ key.charCodeAt(at), 0x5bd1e995);
      hash ^= hash >>> 15;
    }
    return hash >>> 0;
  }
}

/** Two of 32, chosen by the part of the hash that does not choose the bucket. */
function bitsOf(hash: number): number {
  return (1 << (hash >>> 27)) | (1 << ((hash >>> 22) & 31));
}
