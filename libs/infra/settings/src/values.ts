// The kinds of value that a setting can have. Each starts as the text of a variable.
import { isIP } from 'node:net';
import { layoutOf } from '@mailtrail/events';
import { z } from 'zod';

const UNITS = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

/** `500ms`, `5s`, `30m`, `2h` or `10d`, in milliseconds. */
export const duration = z
  .string()
  .regex(/^\d{1,6}(?:\.\d+)?(?:ms|[smhd])$/, 'expected a duration such as 5s, 30m or 2h')
  .transform((text) => parseFloat(text) * UNITS[text.replace(/[\d.]/g, '') as keyof typeof UNITS]);

export const hostAndPort = z.string().regex(/^[\w.-]+:\d{1,5}$/, 'expected host:port');

export const dnsServer = z.string().refine((text) => {
  const [, v4, v6] = /^(?:([\d.]+)|\[(.+)\])(?::[1-9]\d{0,4})?$/.exec(text) ?? [];
  return isIP(v4 ?? v6 ?? text) !== 0;
}, 'expected an IP address, with a port if it is not 53');

export const addressOrDomain = z
  .string()
  .regex(/^[^\s@]*@[^\s@]+$/, 'expected an address or @domain');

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
  }));

export const cidr = z
  .string()
  .refine(
    (text) => z.cidrv4().safeParse(text).success || z.cidrv6().safeParse(text).success,
    'expected a range such as 10.0.0.0/8 or fd00::/8',
  );

export function wholeNumber(min: number, max: number): z.ZodType<number, string> {
  const error = `expected a whole number from ${min} to ${max}`;
  return z
    .string()
    .regex(/^\d+$/, error)
    .transform(Number)
    .pipe(z.number().min(min, error).max(max, error));
}

export function listOf<T>(item: z.ZodType<T, string>): z.ZodType<T[], string> {
  return z
    .string()
    .transform((text) => text.split(',').map((part) => part.trim()))
    .pipe(z.array(item));
}

/** `name=number,…`, for any of the names that have a default. */
export function namedNumbers<Name extends string>(
  defaults: Record<Name, number>,
): z.ZodType<Record<Name, number>, string | undefined> {
  const names = Object.keys(defaults);
  const pair = z
    .string()
    .regex(
      new RegExp(`^(?:${names.join('|')})=[1-9]\\d{0,8}$`),
      `expected name=number, with a name from ${names.join(', ')}`,
    )
    .transform((text) => [text.replace(/=.*/, ''), Number(text.replace(/.*=/, ''))] as const);
  return listOf(pair)
    .optional()
    .transform((pairs = []) => ({ ...defaults, ...Object.fromEntries(pairs) }));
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
