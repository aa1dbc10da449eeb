// A stored batch is snappy over: the length of an index, the index as JSON, and then the values.
import { compressSync, uncompressSync } from 'snappy';
import type { NewRecord } from '../stream';

type Index = { key?: string; headers?: Record<string, string>; length: number }[];

export function encodeBatch(records: NewRecord[]): Buffer {
  const entries: Index = records.map(({ key, headers, value }) => ({
    key,
    headers,
    length: value.length,
  }));
  const index = Buffer.from(JSON.stringify(entries));
  const length = Buffer.alloc(4);
  length.writeUInt32BE(index.length);
  return compressSync(Buffer.concat([length, index, ...records.map(({ value }) => value)]));
}

export function decodeBatch(stored: Buffer): NewRecord[] {
  const bytes = uncompressSync(stored) as Buffer;
  let at = 4 + bytes.readUInt32BE();
  return (JSON.parse(bytes.toString('utf8', 4, at)) as Index).map(({ key, headers, length }) => ({
    key,
    headers,
    value: bytes.subarray(at, (at += length)),
  }));
}
