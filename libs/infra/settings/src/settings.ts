import { FORMAT_NAMES, idPattern, InputError, MAX_SOFT_BOUNCE_LIMIT } from '@mailtrail/events';
import { machineTimeZone, timeZone } from '@mailtrail/io';
import { z } from 'zod';
import { smtpUrl } from './server-url';
import {
  addressOrDomain,
  cidr,
  csvColumns,
  dnsServer,
  duration,
  hostAndPort,
  json,
  listOf,
  mailListener,
  namedNumbers,
  wholeNumber,
} from './values';

const TOPIC_NAME = /^[\w.-]{1,200}$/;
const SASL_MECHANISMS = ['plain', 'scram-sha-256', 'scram-sha-512'] as const;

const rawTopic = z.strictObject({
  topic: z.string().regex(TOPIC_NAME, 'expected a Kafka topic name'),
  workspace: z.string().regex(idPattern('ws'), 'expected a workspace id').optional(),
  format: z.enum(FORMAT_NAMES).optional(),
  columns: csvColumns.optional(),
  timezone: timeZone.optional(),
  include_refused: z.boolean().optional(),
});

const dkimKey = z.strictObject({
  domain: z.string().regex(/^[^\s@;]+\.[^\s@;]+$/, 'expected a domain'),
  selector: z.string().regex(/^[\w.-]{1,63}$/, 'expected a selector such as mail2026'),
  key_file: z.string().min(1),
  workspace: z.string().regex(idPattern('ws'), 'expected a workspace id').optional(),
});

const retention = duration.refine(
  (ms) => ms >= 10_000 && ms <= 3650 * 86_400_000,
  'expected 10s to 3650d',
);

/** Each key is read from the variable `MAILTRAIL_` plus its name in upper snake case. */
const schema = z.object({
  apiKey: z
    .string()
    .regex(/^[!-~]{16,256}$/, 'expected 16 to 256 characters, without spaces')
    .optional(),
  url: z.url({ protocol: /^https?$/, error: 'expected an http:// or https:// URL' }).optional(),
  publicUrl: z
    .url({ protocol: /^https?$/, error: 'expected an http:// or https:// URL' })
    .regex(/^[^?#@\s]*$/, 'expected a URL with no credentials, query or fragment')
    .transform((url) => url.replace(/\/+$/, ''))
    .optional(),
  host: z.string().default('127.0.0.1'),
  port: wholeNumber(0, 65_535).default(4025),
  shutdownDelay: duration.refine((ms) => ms <= 60_000, 'expected 0s to 1m').prefault('0s'),
  dataDir: z.string().default('.mailtrail'),
  logLevel: z.enum(['debug', 'info', 'warn', 'error', 'silent']).optional(),
  stuckAfter: duration.refine((span) => span >= 1000, 'expected 1s or more').prefault('1m'),
  secretKey: z.string().min(32, 'expected 32 characters or more').optional(),
  region: z
    .string()
    .regex(/^[a-z][a-z\d]{0,15}$/, 'expected a short name in lower case, such as eu1')
    .optional(),
  rateLimits: namedNumbers({
    read: 60_000,
    ingest: 60_000,
    send: 60_000,
    manage: 12_000,
    operator: 12_000,
  }),

  databaseUrl: z
    .string()
    .regex(/^postgres(?:ql)?:\/\/./, 'expected postgres://user:password@host/database')
    .optional(),
  databasePoolSize: wholeNumber(10, 1000).default(24),

  kafkaBrokers: listOf(hostAndPort).optional(),
  kafkaTls: z.stringbool('expected true or false').optional(),
  kafkaCaFile: z.string().optional(),
  kafkaCertFile: z.string().optional(),
  kafkaKeyFile: z.string().optional(),
  kafkaSasl: z
    .string()
    .toLowerCase()
    .pipe(z.enum(SASL_MECHANISMS, `expected one of ${SASL_MECHANISMS.join(', ')}`))
    .optional(),
  kafkaUsername: z.string().optional(),
  kafkaPassword: z.string().optional(),
  kafkaPartitions: wholeNumber(1, 10_000).default(6),
  kafkaReplicas: wholeNumber(1, 100).optional(),
  kafkaRetention: retention.prefault('7d'),
  topicPrefix: z
    .string()
    .regex(TOPIC_NAME, 'expected letters, digits, ".", "_" or "-"')
    .default(''),
  rawTopics: json(z.array(rawTopic)).default([]),
  timezone: timeZone.default(machineTimeZone),
  bounceRules: z.string().optional(),
  bounceListen: mailListener.optional(),
  bounceAddresses: listOf(addressOrDomain).optional(),
  bounceWorkspace: z.string().optional(),

  eventRetention: retention.prefault('10d'),
  statsRetention: retention.prefault('184d'),
  queryTimeout: duration
    .refine((ms) => ms >= 100 && ms <= 600_000, 'expected 100ms to 10m')
    .prefault('15s'),

  softBounceLimit: wholeNumber(2, MAX_SOFT_BOUNCE_LIMIT).optional(),
  policyHost: z.string().default('127.0.0.1'),
  policyPort: wholeNumber(1, 65_535).optional(),
  policyTimeout: duration
    .refine((ms) => ms >= 10 && ms <= 60_000, 'expected 10ms to 1m')
    .prefault('1s'),

  smtpUrl: smtpUrl.optional(),
  smtpCaFile: z.string().optional(),
  smtpConnections: wholeNumber(1, 200).default(8),
  relayOutcome: z.enum(['answer', 'log'], 'expected answer or log').default('answer'),
  returnPath: z
    .string()
    .regex(
      /^(?:unsigned|[\w.=-]{1,22}@[\w.-]+)$/,
      'expected "unsigned", or an address with at most 22 characters before its @',
    )
    .optional(),
  dkimKeys: json(z.array(dkimKey)).default([]),
  sendRetryDelays: listOf(duration).prefault('1m,5m,15m,1h'),
  sendLifetime: duration.prefault('3d'),
  sendQueueLimit: wholeNumber(100, 10_000_000).default(100_000),
  sendOnlyTo: listOf(addressOrDomain).optional(),
  trustedProxies: listOf(cidr).default([]),

  outreachPollInterval: duration
    .refine((span) => span >= 100, 'expected 100ms or more')
    .prefault('30s'),
  outreachRetryDelay: duration.prefault('4m'),
  outreachRetention: duration
    .refine((span) => span >= 1000, 'expected 1s or more')
    .prefault('180d'),
  dnsServers: listOf(dnsServer).optional(),
  sentimentUrl: z
    .url({ protocol: /^https?$/, error: 'expected an http:// or https:// URL' })
    .optional(),
  sentimentModel: z.string().optional(),
  sentimentKey: z
    .string()
    .regex(/^[!-~]+$/, 'expected a key without spaces')
    .optional(),

  allowNetworks: listOf(cidr).default([]),
  webhookRetryDelays: listOf(duration).prefault('5s,5m,30m,2h,5h,10h,14h,20h,24h'),
  webhookTimeout: duration
    .refine((limit) => limit >= 100 && limit <= 60_000, 'expected 100ms to 60s')
    .prefault('15s'),
  webhookConcurrency: wholeNumber(4, 10_000).default(512),
  webhookEndpointConcurrency: wholeNumber(1, 1000).default(16),
  webhookDegradeAfter: duration.prefault('1m'),
  webhookProbeInterval: duration.prefault('30s'),
  webhookPauseAfter: duration.prefault('5d'),
  webhookRetention: duration.refine((span) => span >= 1000, 'expected 1s or more').prefault('10d'),
  redisUrl: z.url({ protocol: /^rediss?$/, error: 'expected redis://host:port' }).optional(),
});

export type Settings = z.output<typeof schema>;
export type RawTopic = z.output<typeof rawTopic>;
type Name = keyof Settings;

const NAMES = Object.keys(schema.shape) as Name[];
const snake = (name: string): string => name.replace(/[A-Z]/g, '_$&').toUpperCase();
const variableOf = (name: string): string => `MAILTRAIL_${snake(name)}`;

export const SETTING_VARIABLES = NAMES.map(variableOf);

/** Reads and checks the settings. A flag outranks its variable, and an empty variable is unset. */
export function loadSettings(
  env: NodeJS.ProcessEnv,
  flags: Partial<Record<Name, string>> = {},
): Settings {
  const given = NAMES.map((name) => [
    name,
    flags[name] ?? (env[variableOf(name)]?.trim() || undefined),
  ]);
  const result = schema.safeParse(Object.fromEntries(given));
  if (result.success) return result.data;

  // The value stays out of the message, since it may be a secret.
  const [{ path, message }] = result.error.issues as [z.core.$ZodIssue];
  const [name, ...within] = path as [Name, ...PropertyKey[]];
  const flag = `--${snake(name).toLowerCase().replaceAll('_', '-')}`;
  const place = within.map((step) =>
    typeof step === 'number' ? `item ${step + 1}` : String(step),
  );
  const source = [flags[name] === undefined ? variableOf(name) : flag, ...place].join(', ');
  throw new InputError(`${source}: ${message}`);
}

/** Variables that look like settings and are none: most likely typing errors. */
export function unknownVariables(env: NodeJS.ProcessEnv): string[] {
  // Kubernetes adds such variables for every Service whose name starts with "mailtrail".
  const serviceLink = /_SERVICE_(?:HOST|PORT)|_PORT(?:_\d+_\w+)?$/;
  return Object.keys(env).filter(
    (name) =>
      name.startsWith('MAILTRAIL_') && !SETTING_VARIABLES.includes(name) && !serviceLink.test(name),
  );
}
