// Providers send numbers as text and text as numbers, and say "nothing" with null, "" or no field.
// A bad value in a field that only describes an event is dropped, and the event is kept.
import { isIP } from 'node:net';
import { MAX_ADDRESS_LENGTH, storableText, type Metadata, type Tag } from '@mailtrail/events';
import { z } from 'zod';
import { isRecord, NotUnderstood, parseRecord } from '../json/parse-record';
import { parseStamp, type Stamp } from '../syslog/parse-stamp';

export const MAX_TAGS = 100;
export const MAX_TAG_NAME_LENGTH = 256;
export const MAX_TAG_VALUE_LENGTH = 1024;
const MAX_METADATA_LENGTH = 16_384;
/** As seconds this is the year 5138, and as milliseconds 1973. */
const FIRST_IN_MILLISECONDS = 1e11;

/** Milliseconds since 1970, or a date that may still lack its zone. */
export type Time = number | Stamp;

type Field<T> = z.ZodType<T | undefined>;

function lenient<T>(read: (value: unknown) => T | undefined): Field<T> {
  return z.unknown().optional().transform(read);
}

function textOf(value: unknown, maxLength: number): string | undefined {
  if (typeof value !== 'string' && typeof value !== 'number') return undefined;
  return storableText(String(value).trim(), maxLength) || undefined;
}

function matching(pattern: RegExp): Field<string> {
  return lenient((value) => pattern.exec(textOf(value, MAX_ADDRESS_LENGTH) ?? '')?.[1]);
}

export const text = lenient((value) => textOf(value, 8192));
export const label = lenient((value) => textOf(value, MAX_ADDRESS_LENGTH));
export const country = matching(/^([A-Z]{2})$/);
export const replyCode = matching(/^([2-5]\d\d)$/);
export const enhancedStatus = matching(/^([245]\.\d{1,3}\.\d{1,3})(?![\d.])/);
/** A Message-ID, without its angle brackets. */
export const messageId = matching(/^<?([^<>]+)>?$/);

export const ip = lenient((value) =>
  typeof value === 'string' && value.length < 64 && isIP(value) ? value : undefined,
);

export const whole = lenient((value) => {
  const digits = textOf(value, 10) ?? '';
  return /^\d{1,9}$/.test(digits) ? Number(digits) : undefined;
});

export const flag = lenient((value) => {
  if (value === true || value === 1 || value === '1' || value === 'true') return true;
  return value === false || value === 0 || value === '0' || value === 'false' ? false : undefined;
});

/** An address, without any display name. One that is too long is dropped: cut, it would be another. */
export const address = lenient((value) => {
  const written = typeof value === 'string' ? value.trim() : '';
  const bare = written.endsWith('>') ? written.slice(written.lastIndexOf('<') + 1, -1) : written;
  return bare && bare.length <= MAX_ADDRESS_LENGTH ? bare : undefined;
});

/** Unlike the other fields, a time that cannot be read makes its record not understood. */
export const time: Field<Time> = z
  .unknown()
  .optional()
  .transform((value, context) => {
    if (value === undefined || value === null || value === '') return undefined;
    const written = textOf(value, 64) ?? '';
    if (/^\d{1,13}(?:\.\d+)?$/.test(written)) {
      const number = Number(written);
      return Math.round(number < FIRST_IN_MILLISECONDS ? number * 1000 : number);
    }
    // PostgreSQL, and so Resend, writes a zone of whole hours without its minutes.
    const date = parseStamp(`${written.replace(/(?<=:[\d.]+[+-]\d\d)$/, ':00')} `);
    if (date?.rest === '' && date.stamp.year !== undefined) return date.stamp;
    context.addIssue('expected seconds since 1970 or an ISO 8601 time');
    return z.NEVER;
  });

/** An object with these fields. Anything else counts as one that has none of them. */
export function group<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodType<z.output<z.ZodObject<Shape>>> {
  return z.preprocess((value) => (isRecord(value) ? value : {}), z.object(shape));
}

/** A list of these, or a single one. */
export function many<Item>(item: z.ZodType<Item>): z.ZodType<Item[]> {
  return z.preprocess((value) => [value ?? []].flat(), z.array(item));
}

/** Tags that are single words. Each becomes a name with an empty value. */
export const bareTags: z.ZodType<Tag[]> = many(label).transform((names) =>
  tagsOf(names.map((name) => [name, ''])),
);

export function tagsOf(pairs: [name: unknown, value: unknown][]): Tag[] {
  return pairs.slice(0, MAX_TAGS).flatMap(([given, value]) => {
    const name = textOf(given, MAX_TAG_NAME_LENGTH);
    return name ? { name, value: textOf(value, MAX_TAG_VALUE_LENGTH) ?? '' } : [];
  });
}

export const metadata = lenient((value) =>
  isRecord(value) ? metadataOf(Object.entries(value)) : undefined,
);

/** Metadata that may come as an object, or as JSON in a string. */
export const encodedMetadata = lenient((value) => {
  const decoded = typeof value === 'string' ? parseRecord(value.trim()) : value;
  return decoded instanceof NotUnderstood ? undefined : metadata.parse(decoded);
});

/** Text that a sender attached to a mail. A JSON object is its metadata, and any other text one entry. */
export function payloadOf(name: string, payload: string | undefined): Metadata | undefined {
  return payload ? (encodedMetadata.parse(payload) ?? metadataOf([[name, payload]])) : undefined;
}

/** As many of the entries as fit the limit. */
export function metadataOf(entries: [string, unknown][]): Metadata | undefined {
  let room = MAX_METADATA_LENGTH - '{}'.length;
  const kept = entries.filter((entry) => {
    const { length } = JSON.stringify(entry);
    if (length > room) return false;
    room -= length;
    return true;
  });
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}
