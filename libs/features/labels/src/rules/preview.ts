import { isDeepStrictEqual } from 'node:util';
import { CATEGORIES, idPattern } from '@mailtrail/events';
import {
  fieldOf,
  Labeller,
  trustSchema,
  type LoggedMail,
  type MailLabels,
} from '@mailtrail/sources';
import { z } from 'zod';
import { findRule, placeRule } from './place-rule';
import { placedRuleSchema, type LabelSettings } from './schemas';

const SHOWN = 10;
const MAX_HEADER_NAMES = 100;

export const proposalSchema = z.strictObject({
  rule: placedRuleSchema.optional().describe('A rule that is not saved.'),
  replaces: z
    .string()
    .regex(idPattern('lbl'), 'expected the id of a labelling rule')
    .optional()
    .describe('A saved rule that is left out, and whose place `rule` takes.'),
  trust: trustSchema
    .nullable()
    .optional()
    .describe('A limit on headers to try, or null to try none.'),
});

const text = z.string().nullable();

const labelsSchema = z.object({
  subaccount_id: text,
  category: z.enum(CATEGORIES).nullable(),
  tags: z.array(z.object({ name: z.string(), value: z.string() })),
  sending_ip: text,
  is_trusted: z.boolean().describe("Whether the mail's headers count."),
});

export const previewSchema = z.object({
  recent: z.int().describe('How many of the messages that were read last were tried.'),
  matched: z.int().describe('How many of those `rule` matches.'),
  changed: z.int().describe('How many would have other labels, or be trusted differently.'),
  headers: z.array(z.string()).describe('The names of the headers that were logged for them.'),
  samples: z
    .array(
      z.object({
        email_id: z.string(),
        from: text,
        subject: text,
        client: text.describe('An IP address, or `local`.'),
        login: text,
        field: z.array(z.string()).describe('What it has in the field that `rule` reads.'),
        matches: z.boolean(),
        before: labelsSchema.describe('What its headers and the saved rules give.'),
        after: labelsSchema,
      }),
    )
    .describe(`Up to ${SHOWN}: first those that change, and then those that match.`),
});

export type Proposal = z.output<typeof proposalSchema>;
export type Preview = z.output<typeof previewSchema>;

export interface Sample {
  emailId: string;
  mail: LoggedMail;
}

/** What a change would do to some mail, had it been made before that was read. */
export function previewOf(saved: LabelSettings, proposal: Proposal, samples: Sample[]): Preview {
  const { rule, replaces, trust = saved.trust } = proposal;
  const id = replaces === undefined ? 'proposed' : findRule(saved.rules, replaces).id;
  const rules = rule
    ? placeRule(saved.rules, { ...rule, id }, rule.position)
    : saved.rules.filter((each) => each.id !== id);
  const place = rules.findIndex((each) => each.id === id);
  const now = new Labeller({ ...saved, revision: 0 });
  const then = new Labeller({ rules, trust, revision: 0 });

  const tried = samples.map(({ emailId, mail }): Preview['samples'][number] => {
    const after = then.labelsOf(mail);
    return {
      email_id: emailId,
      from: mail.sender ?? null,
      subject: mail.subject ?? null,
      client: mail.origin?.isLocal ? 'local' : (mail.origin?.client ?? null),
      login: mail.origin?.login ?? null,
      field: rule ? fieldOf(mail, rule) : [],
      matches: after.matched.includes(place),
      before: viewOf(now.labelsOf(mail)),
      after: viewOf(after),
    };
  });
  const changed = tried.filter(({ before, after }) => !isDeepStrictEqual(before, after));
  const matched = tried.filter(({ matches }) => matches);
  const names = samples.flatMap(({ mail }) => mail.headers ?? []).map(({ name }) => name);
  return {
    recent: tried.length,
    matched: matched.length,
    changed: changed.length,
    headers: [...new Set(names)].slice(0, MAX_HEADER_NAMES).sort(),
    samples: [...new Set([...changed, ...matched, ...tried])].slice(0, SHOWN),
  };
}

function viewOf(given: MailLabels): z.output<typeof labelsSchema> {
  const { labels, category, tags = [], sendingIp, isTrusted } = given;
  return {
    subaccount_id: labels?.subaccount_id ?? null,
    category: category ?? null,
    // A rule that gives a tag which a header gave already changes only their order.
    tags: tags.toSorted((a, b) => (a.name < b.name ? -1 : 1)),
    sending_ip: sendingIp ?? null,
    is_trusted: isTrusted,
  };
}
