import { isIP } from 'node:net';
import { domainOf } from '@mailtrail/events';
import { z } from 'zod';
import { MAX_TAG_NAME_LENGTH } from '../provider/fields';
import type { Labelled } from './header-facts';
import { asCategory, asSubaccount, asTag } from './label-values';
import { HEADER_NAME, isNamed, type LoggedHeader, type LoggedMail } from './logged-mail';
import { countWildcards, matcherOf } from './wildcards';

export const RULE_FIELDS = ['header', 'login', 'sender_domain', 'host', 'instance'] as const;
export const RULE_TARGETS = ['tag', 'category', 'subaccount', 'sending_ip'] as const;

const MAX_WILDCARDS = 9;
const PART = /\$(\d)/g;

const printable = (max: number): z.ZodString =>
  z
    .string()
    .trim()
    .min(1)
    .max(max)
    .regex(/^[^\p{Cc}\p{Cs}]*$/u, 'expected printable text');

export const ruleShape = {
  field: z.enum(RULE_FIELDS).describe('What the rule reads. `login` is the SASL user.'),
  header: z
    .string()
    .regex(new RegExp(`^${HEADER_NAME}$`), 'expected the name of a header, without its colon')
    .optional()
    .describe('The name of the header, if `field` is `header`.'),
  match: printable(200)
    .default('*')
    .describe('What the field must be, in any letter case. `*` stands for any text.'),
  gives: z.enum(RULE_TARGETS),
  tag: printable(MAX_TAG_NAME_LENGTH)
    .optional()
    .describe('The name of the tag, if `gives` is `tag`.'),
  value: printable(512)
    .default('$0')
    .describe(
      'What it gives. `$0` stands for the whole field, and `$1` to `$9` for what each `*` stood for.',
    ),
};

export type LabelRule = z.output<z.ZodObject<typeof ruleShape>>;

/** What is wrong with a rule whose fields are each valid, by field. */
export function checkRule(rule: LabelRule, context: z.RefinementCtx): void {
  const { field, header, match, gives, tag, value } = rule;
  const refuse = (name: keyof LabelRule, message: string): void =>
    context.addIssue({ code: 'custom', path: [name], message });
  if (field === 'header' && !header) refuse('header', 'name the header that the rule reads');
  if (field !== 'header' && header) refuse('header', 'only a rule that reads a header names one');
  if (gives === 'tag' && !tag) refuse('tag', 'name the tag that the rule gives');
  if (gives !== 'tag' && tag) refuse('tag', 'only a rule that gives a tag names one');

  const [wildcards, parts] = [countWildcards(match), partsIn(value)];
  if (wildcards > MAX_WILDCARDS) refuse('match', `expected at most ${MAX_WILDCARDS} *`);
  const missing = parts.find((part) => part > wildcards);
  if (missing) refuse('value', `$${missing} stands for nothing, as the pattern has ${wildcards} *`);
  if (parts.length === 0 && !TARGETS[gives].give(value, rule)) {
    refuse('value', `expected ${TARGETS[gives].expected}`);
  }
}

export const labelRuleSchema = z.strictObject(ruleShape).superRefine(checkRule);

export interface Given extends Labelled {
  sendingIp?: string;
}

interface Target {
  expected: string;
  give: (value: string, rule: LabelRule) => Given | undefined;
}

const TARGETS: Record<LabelRule['gives'], Target> = {
  tag: {
    expected: 'the value of a tag',
    give(value, { tag }) {
      const tags = asTag(tag ?? 'tag', value);
      return tags.length > 0 ? { tags } : undefined;
    },
  },
  category: {
    expected: 'transactional or marketing',
    give: (value) => asCategory(value) && { category: asCategory(value) },
  },
  subaccount: {
    expected: 'a subaccount with no ? in it',
    give: (value) => (asSubaccount(value) ? { labels: { subaccount_id: value } } : undefined),
  },
  sending_ip: {
    expected: 'an IP address',
    give: (value) => (isIP(value) ? { sendingIp: value } : undefined),
  },
};

type FieldValue = Pick<LoggedHeader, 'value' | 'isCut'>;

const valuesOf = (...texts: (string | undefined)[]): FieldValue[] =>
  texts.flatMap((value) => (value ? { value } : []));

const FIELDS: Record<LabelRule['field'], (mail: LoggedMail, rule: LabelRule) => FieldValue[]> = {
  header({ headers = [], subject }, { header = '' }) {
    const logged = headers.filter((each) => isNamed(each, header));
    return logged.length === 0 && /^subject$/i.test(header) ? valuesOf(subject) : logged;
  },
  login: ({ origin }) => valuesOf(origin?.login),
  sender_domain: ({ sender = '' }) => valuesOf(domainOf(sender)),
  host: ({ host }) => valuesOf(host),
  // Mail leaves from the address of the last instance, whichever it came in by.
  instance: ({ instances = [], exits = [] }, { gives }) =>
    gives === 'sending_ip' ? valuesOf(...exits) : valuesOf(...instances, ...exits),
};

/** What a mail has in the field that a rule reads. */
export function fieldOf(mail: LoggedMail, rule: LabelRule): string[] {
  return [...new Set(FIELDS[rule.field](mail, rule).map(({ value }) => value))];
}

/** What a rule gives a mail: nothing if it does not match, or if its value is of no use. */
export function compileRule(rule: LabelRule): (mail: LoggedMail) => Given | undefined {
  const { field, match, gives, value } = rule;
  const matches = matcherOf(match);
  const parts = partsIn(value);
  // The text that a log cut off could have been anything, so the rule must not depend on it.
  const takesCut =
    match.endsWith('*') && !parts.includes(0) && !parts.includes(countWildcards(match));
  return (mail) => {
    for (const { value: text, isCut } of FIELDS[field](mail, rule)) {
      const found = isCut && !takesCut ? undefined : matches(text);
      const filled =
        found && value.replace(PART, (_, part: string) => found[Number(part)] ?? '').trim();
      if (filled) return TARGETS[gives].give(filled, rule);
    }
    return undefined;
  };
}

function partsIn(value: string): number[] {
  return Array.from(value.matchAll(PART), ([, part]) => Number(part));
}
