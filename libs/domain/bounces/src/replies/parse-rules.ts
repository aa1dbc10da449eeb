import { InputError, messageOf } from '@mailtrail/events';
import { z } from 'zod';
import { withoutUnicodeMarks } from '../unicode';
import { parseLink, parsePhrase } from './phrase';
import type { Rule } from './rule';
import { SMTP_STAGES } from './verdict';

const MAX_RULES_BYTES = 256 * 1024;

const CLASSES = [1, 10, 20, 21, 22, 23, 24, 25, 30, 40, 50, 51, 52, 53, 54, 60, 70, 80, 90, 100];
const CODE = /^(?:[45][\dx]{2}|[45x]\.[\dx]\.(?:\d{1,3}|x))$/;
const EXAMPLE = '[{"name": "gone", "class": 10, "phrases": ["has left the company"]}]';

const listOf = <T extends z.ZodType>(entry: T): z.ZodOptional<z.ZodArray<T>> =>
  z.array(entry, 'expected a list in [ ]').min(1, 'the list is empty').optional();

const notationOf = (parse: (notation: string) => unknown): z.ZodString =>
  z
    .string('expected text in quotes')
    .max(200, 'a phrase has at most 200 characters')
    .superRefine((notation, context) => {
      try {
        parse(notation);
      } catch (error) {
        context.addIssue(`${JSON.stringify(notation)}: ${messageOf(error)}`);
      }
    });
const code = z.coerce.string().regex(CODE, 'expected a code such as "550", "5xx" or "5.1.x"');
const stage = z.enum(SMTP_STAGES, `expected one of ${SMTP_STAGES.join(', ')}`);

const ruleSchema = z
  .strictObject({
    name: z
      .string('expected a name')
      .trim()
      .regex(/^.{1,64}$/, 'expected 1 to 64 characters on one line'),
    class: z.literal(CLASSES, `expected one of the numbers ${CLASSES.join(', ')}`),
    /** JSON has no comments. */
    note: z.string().optional(),
    phrases: listOf(notationOf(parsePhrase)),
    links: listOf(notationOf(parseLink)),
    codes: listOf(code),
    unlessCodes: listOf(code),
    stages: listOf(stage),
    unlessStages: listOf(stage),
  })
  .refine(
    (rule) => rule.phrases ?? rule.links ?? rule.codes,
    'it would match every reply; give it "phrases", "links" or "codes"',
  );

/** Reads an operator's rules file, or throws an InputError that says what to put right. */
export function parseRules(bytes: Uint8Array): Rule[] {
  const entries = parseJson(decode(bytes));
  if (!Array.isArray(entries)) throw refusal(`expected a list of rules, such as ${EXAMPLE}`);

  const names = new Set<string>();
  return entries.map((entry, index) => {
    const result = ruleSchema.safeParse(entry);
    if (!result.success) {
      const [{ path, message }] = result.error.issues as [z.core.$ZodIssue];
      const field = path.length > 0 ? `, "${String(path[0])}"` : '';
      throw refusal(`rule ${index + 1}${field}: ${message}`);
    }
    const { name } = result.data;
    if (names.has(name))
      throw refusal(`rule ${index + 1}: "${name}" is taken; choose another name`);
    names.add(name);
    return { ...result.data, name: `operator:${name}` };
  });
}

function decode(bytes: Uint8Array): string {
  if (bytes.length > MAX_RULES_BYTES) {
    throw refusal(`the file is larger than ${MAX_RULES_BYTES / 1024} KiB; is it the right one?`);
  }
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(withoutUnicodeMarks(bytes));
  } catch {
    throw refusal('the file is neither UTF-8 nor UTF-16; save it as UTF-8');
  }
}

function parseJson(text: string): unknown {
  if (text.trim() === '') return [];
  try {
    return JSON.parse(text);
  } catch (error) {
    const reason = messageOf(error).replace(
      /at position (\d+).*/,
      (_, position: string) => `on line ${text.slice(0, Number(position)).split('\n').length}`,
    );
    throw refusal(`not valid JSON (${reason}); a file looks like ${EXAMPLE}`);
  }
}

function refusal(reason: string): InputError {
  return new InputError(reason.replace(/\s+/g, ' '));
}
