import { createReadStream } from 'node:fs';
import { text } from 'node:stream/consumers';
import { InputError, messageOf } from '@mailtrail/events';
import { toUtf8 } from '@mailtrail/io';
import { checkRule, ruleShape, trustSchema, type Labelling } from '@mailtrail/sources';
import { z } from 'zod';

const fileSchema = z.strictObject({
  rules: z
    .array(z.strictObject({ id: z.string().optional(), ...ruleShape }).superRefine(checkRule))
    .default([]),
  trust: trustSchema.nullable().default(null),
});

/** Reads a workspace's rules and its limit on headers, as the API and `labels list --json` give them. */
export async function readLabelling(path: string): Promise<Labelling> {
  const { data, error } = fileSchema.safeParse(await readJson(path));
  if (data) return { ...data, revision: 1 };
  const [issue] = error.issues;
  throw new InputError([path, issue?.path.join('.'), issue?.message].filter(Boolean).join(': '));
}

async function readJson(path: string): Promise<unknown> {
  try {
    return JSON.parse(await text(toUtf8(createReadStream(path))));
  } catch (error) {
    throw new InputError(`${path} cannot be read as JSON: ${messageOf(error)}`);
  }
}
