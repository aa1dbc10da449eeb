import { messageOf, storableText } from '@mailtrail/events';
import { MAX_JSON_DEPTH, MAX_JSON_LENGTH, TOO_DEEP, TOO_LONG } from './limits';
import { scanValue } from './scan-value';

export type JsonRecord = Record<string, unknown>;

/** A record that cannot be read, and why. */
export class NotUnderstood {
  constructor(readonly cause: string) {}
}

const UNSTORABLE_ESCAPE = /\\u(?:0000|d[89a-f])/i;
const NO_OBJECT = new NotUnderstood('a record is not a JSON object');

/** One JSON object within the limits, with every string in it fit for PostgreSQL. Never throws. */
export function parseRecord(line: string): JsonRecord | NotUnderstood {
  if (!line.startsWith('{') && !line.startsWith('[')) return NO_OBJECT;
  if (scanValue(line, 0).depth > MAX_JSON_DEPTH) return new NotUnderstood(TOO_DEEP);
  if (line.length > MAX_JSON_LENGTH) return new NotUnderstood(TOO_LONG);
  try {
    const value: unknown = JSON.parse(line, UNSTORABLE_ESCAPE.test(line) ? storable : undefined);
    return isRecord(value) ? value : NO_OBJECT;
  } catch (error) {
    return new NotUnderstood(`a record is not valid JSON: ${storableText(messageOf(error), 100)}`);
  }
}

export function isRecord(value: unknown): value is JsonRecord {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function storable(_: string, value: unknown): unknown {
  if (typeof value === 'string') return storableText(value, Infinity);
  if (!isRecord(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, each]) => [storableText(key, Infinity), each]),
  );
}
