import { hash } from 'node:crypto';
import { typeidUnboxed } from 'typeid-js';
import { readTypeId, readUuid, writeTypeId, writeUuid } from './id-codec';

export type IdPrefix =
  | 'ws'
  | 'key'
  | 'per'
  | 'ses'
  | 'aud'
  | 'em'
  | 'er'
  | 'ev'
  | 'cor'
  | 'rly'
  | 'lbl'
  | 'sup'
  | 'imp'
  | 'whk'
  | 'whe'
  | 'wha'
  | 'whr'
  | 'rep'
  | 'era'
  | 'src'
  | 'req'
  | 'dl'
  | 'gap'
  | 'idn'
  | 'mbx'
  | 'pnd'
  | 'conv'
  | 'msg'
  | 'evt';

/** The id that is being made or converted. */
const bytes = Buffer.alloc(16);

/** The pattern of a TypeID. The first digit stops at 7 because 26 digits hold 130 bits. */
export function idPattern(prefix: IdPrefix): RegExp {
  return new RegExp(`^${prefix}_[0-7][0-9a-hjkmnp-tv-z]{25}$`);
}

export function newId(prefix: IdPrefix): string {
  return typeidUnboxed(prefix);
}

/**
 * An id that is the same whenever its time and parts are, which is what makes repeats harmless.
 * It is laid out as a UUIDv7, so it sorts by time, with a hash where the random bits would be.
 */
export function deriveId(prefix: IdPrefix, time: number, ...parts: (string | number)[]): string {
  // Node hands a digest over five times as fast in a string as in a Buffer.
  const digest = hash('sha256', JSON.stringify(parts), 'binary');
  bytes.writeUIntBE(Math.max(0, Math.floor(time)), 0, 6);
  for (let i = 6; i < 16; i++) bytes[i] = digest.charCodeAt(i);
  bytes[6] = 0x70 | (digest.charCodeAt(6) & 0x0f);
  bytes[8] = 0x80 | (digest.charCodeAt(8) & 0x3f);
  return writeTypeId(prefix, bytes);
}

/**
 * The id of one of the few things that a derived id has just one of, with no second hash. It differs
 * from that id in its last byte, so it is as hard to collide with, and sorts by the same time.
 */
export function siblingId(prefix: IdPrefix, id: string, ordinal: number): string {
  readTypeId(id, bytes);
  bytes[15] = (bytes[15] ?? 0) ^ ordinal;
  return writeTypeId(prefix, bytes);
}

export function uuidOf(id: string): string {
  readTypeId(id, bytes);
  return writeUuid(bytes);
}

export function idOf(prefix: IdPrefix, uuid: string): string {
  readUuid(uuid, bytes);
  return writeTypeId(prefix, bytes);
}

/** The time that an id sorts by, in milliseconds. */
export function timeOf(id: string): number {
  readTypeId(id, bytes);
  return bytes.readUIntBE(0, 6);
}
