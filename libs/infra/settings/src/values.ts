// The kinds of value that a setting can have. Each starts as the text of a variable, and its
// description tells the settings page which texts it accepts.
import { isIP } from 'node:net';
import { idPattern, layoutOf } from '@mailtrail/events';
import { z } from 'zod';

const UNITS = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

const millisecondsIn = (text: string): number =>
  parseFloat(text) * UNITS[text.replace(/[\d.]/g, '') as keyof typeof UNITS];

/** `500ms`, `5s`, `30m`, `2h` or `10d`, in milliseconds. */
export const duration = z
  .string()
  .regex(/^\d{1,6}(?:\.\d+)?(?:ms|[smhd])$/, 'expected a duration such as 5s, 30m or 2h')
  .transform(millisecondsIn)
  .describe('a duration');

export function durationWithin(min: string, max?: string): z.ZodType<number, string> {
  const range = max ? `${min} to ${max}` : `${min} or more`;
  const [least, most] = [millisecondsIn(min), max ? millisecondsIn(max) : Infinity];
  return duration
    .refine((span) => span >= least && span <= most, `expected ${range}`)
    .describe(`a duration of ${range}`);
}

export const retention = durationWithin('10s', '3650d');

/** In milliseconds since 1970. */
export const instant = z.iso
  .datetime({ offset: true, error: 'expected a time such as 2026-03-02T08:00:00Z' })
  .transform(Date.parse)
  .describe('a time such as `2026-03-02T08:00:00Z`');

/** Text of a certain form. `expected` names the form, in the error and on the settings page. */
export function matching(pattern: RegExp, expected: string): z.ZodString {
  return z.string().regex(pattern, `expected ${expected}`).describe(expected);
}

export const filePath = z.string().describe('the path of a file');

export const listenAddress = z.string().describe('an IP address or a host name');

export const workspaceId = matching(idPattern('ws'), 'a workspace id');

export const httpUrl = z
  .url({ protocol: /^https?$/, error: 'expected an http:// or https:// URL' })
  .describe('an http:// or https:// URL');

export const hostAndPort = matching(/^[\w.-]+:\d{1,5}$/, 'host:port');

export const dnsServer = z
  .string()
  .refine((text) => {
    const [, v4, v6] = /^(?:([\d.]+)|\[(.+)\])(?::[1-9]\d{0,4})?$/.exec(text) ?? [];
    return isIP(v4 ?? v6 ?? text) !== 0;
  }, 'expected an IP address, with a port if it is not 53')
  .describe('an IP address, with a port if it is not 53');

export const addressOrDomain = matching(/^[^\s@]*@[^\s@]+$/, 'an address or @domain');

export const mailListener = z
  .string()
  .regex(
    /^[sl]mtp:\/\/(?:[\w.-]+|\[[\da-f:]+\]):\d{1,5}$/,
    'expected smtp://host:port or lmtp://host:port',
  )
  .transform((text) => ({
    protocol: text.slice(0, 4),
    host: text.slice('smtp://'.length, text.lastIndexOf(':')).replace(/[[\]]/g, ''),
    port: Number(text.slice(text.lastIndexOf(':') + 1)),
  }))
  .describe('`smtp://host:port` or `lmtp://host:port`');

export const cidr = z
  .string()
  .refine(
    (text) => z.cidrv4().safeParse(text).success || z.cidrv6().safeParse(text).success,
    'expected a range such as 10.0.0.0/8 or fd00::/8',
  )
  .describe('a range such as `10.0.0.0/8` or `fd00::/8`');

export function wholeNumber(min: number, max: number): z.ZodType<number, string> {
  const error = `expected a whole number from ${min} to ${max}`;
  return z
    .string()
    .regex(/^\d+$/, error)
    .transform(Number)
    .pipe(z.number().min(min, error).max(max, error))
    .describe(`a whole number from ${min} to ${max}`);
}

export function listOf<T>(item: z.ZodType<T, string>): z.ZodType<T[], string> {
  return z
    .string()
    .transform((text) => text.split(',').map((part) => part.trim()))
    .pipe(z.array(item))
    .describe(`a list, each item ${item.description ?? 'any text'}`);
}

/** `name=number,…`, for any of the names that have a default. */
export function namedNumbers<Name extends string>(
  defaults: Record<Name, number>,
): z.ZodPrefault<z.ZodType<Record<Name, number>, string>> {
  const names = Object.keys(defaults);
  const pair = z
    .string()
    .regex(
      new RegExp(`^(?:${names.join('|')})=[1-9]\\d{0,8}$`),
      `expected name=number, with a name from ${names.join(', ')}`,
    )
    .transform((text) => [text.replace(/=.*/, ''), Number(text.replace(/.*=/, ''))] as const);
  return listOf(pair)
    .transform((pairs) => ({ ...defaults, ...Object.fromEntries(pairs) }))
    .describe('a list, each item `name=number`')
    .prefault(
      Object.entries(defaults)
        .map((entry) => entry.join('='))
        .join(','),
    );
}

export function json<T>(shape: z.ZodType<T>): z.ZodType<T, string> {
  return z
    .string()
    .transform((text, context): unknown => {
      try {
        return JSON.parse(text);
      } catch {
        context.addIssue({ code: 'custom', message: 'expected JSON' });
        return z.NEVER;
      }
    })
    .pipe(shape);
}

/** The header line of a PowerMTA accounting file, for rows that come without it. */
export const csvColumns = z.string().transform((header, context) => {
  const layout = layoutOf(header);
  if (!layout) context.addIssue('expected a header line such as type,timeLogged,rcpt');
  return layout ?? z.NEVER;
});
