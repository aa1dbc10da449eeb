import { InputError } from '@mailtrail/events';
import { z } from 'zod';
import { SHAPE } from './groups';

const schema = z.object(SHAPE);

export type Settings = z.output<typeof schema>;
type Name = keyof Settings;

const NAMES = Object.keys(schema.shape) as Name[];
const snake = (name: string): string => name.replace(/[A-Z]/g, '_$&').toUpperCase();

/** A setting is read from `MAILTRAIL_` plus its name in upper snake case. */
export const variableOf = (name: string): string => `MAILTRAIL_${snake(name)}`;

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
