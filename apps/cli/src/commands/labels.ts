import { AuditTrail, commandLine, type Deed } from '@mailtrail/audit';
import { InputError } from '@mailtrail/events';
import {
  describeRule,
  Labels,
  placedRuleSchema,
  ruleDeed,
  trustDeed,
  type Preview,
} from '@mailtrail/labels';
import { trustSchema, type Trust } from '@mailtrail/sources';
import type { z } from 'zod';
import { print, table } from '../output';
import { chosenWorkspace, type WorkspaceFlags } from '../server/chosen-workspace';
import { withDatabase } from '../server/with-database';

export interface LabelFlags extends WorkspaceFlags {
  json?: true;
}

export type RuleFlags = LabelFlags &
  Partial<Record<'field' | 'header' | 'match' | 'gives' | 'tag' | 'value' | 'position', string>>;

export interface TrustFlags extends LabelFlags {
  client?: string[];
  login?: string[];
  local?: true;
  everybody?: true;
}

interface Place {
  labels: Labels;
  workspaceId: string;
  audit: (deed: Deed) => Promise<void>;
}

export async function list(flags: LabelFlags): Promise<void> {
  const { rules, trust } = await inWorkspace(flags, ({ labels, workspaceId }) =>
    labels.get(workspaceId),
  );
  if (flags.json) return print([JSON.stringify({ rules, trust })]);
  const rows = rules.map((rule, index) => [index + 1, rule.id, describeRule(rule)]);
  const listed = rows.length > 0 ? table([['#', 'ID', 'RULE'], ...rows]) : ['There are no rules.'];
  return print([...listed, describeTrust(trust)]);
}

/** Prints the id alone, so that a script can capture it. */
export async function add(flags: RuleFlags): Promise<void> {
  const given = ruleIn(flags);
  const { id } = await inWorkspace(flags, async ({ labels, workspaceId, audit }) => {
    const rule = await labels.addRule(workspaceId, given);
    await audit(ruleDeed('created', rule, given.position));
    return rule;
  });
  await print([id]);
}

export async function remove(id: string, flags: LabelFlags): Promise<void> {
  await inWorkspace(flags, async ({ labels, workspaceId, audit }) => {
    const { rules } = await labels.get(workspaceId);
    if (!rules.some((rule) => rule.id === id)) {
      throw new InputError(`there is no labelling rule ${id}; "mailtrail labels list" shows them`);
    }
    await audit(ruleDeed('deleted', await labels.removeRule(workspaceId, id)));
  });
  await print([`Removed ${id}`]);
}

export async function preview(flags: RuleFlags): Promise<void> {
  const rule = ruleIn(flags);
  const found = await inWorkspace(flags, ({ labels, workspaceId }) =>
    labels.preview(workspaceId, { rule }),
  );
  await print(flags.json ? [JSON.stringify(found)] : renderPreview(found));
}

export async function trust(flags: TrustFlags): Promise<void> {
  const { client: clients, login: logins, local, everybody } = flags;
  const limit = everybody ? null : checked(trustSchema, { clients, logins, local });
  await inWorkspace(flags, async ({ labels, workspaceId, audit }) => {
    if (await labels.setTrust(workspaceId, limit)) await audit(trustDeed(limit));
  });
  await print([describeTrust(limit)]);
}

/** A change and its entry in the audit trail are one transaction. */
async function inWorkspace<Result>(
  flags: LabelFlags,
  work: (place: Place) => Promise<Result>,
): Promise<Result> {
  let result: Result | undefined;
  await withDatabase(flags, async (database) => {
    const { id } = await chosenWorkspace(database, flags);
    const audit = (deed: Deed): Promise<void> =>
      new AuditTrail(database).record(commandLine(id), deed);
    result = await database.atomically(() =>
      work({ labels: new Labels(database), workspaceId: id, audit }),
    );
  });
  return result as Result;
}

function ruleIn({
  field,
  header,
  match,
  gives,
  tag,
  value,
  position,
}: RuleFlags): z.output<typeof placedRuleSchema> {
  return checked(placedRuleSchema, {
    field: field ?? (header === undefined ? undefined : 'header'),
    header,
    match,
    gives: gives ?? (tag === undefined ? undefined : 'tag'),
    tag,
    value,
    position: position === undefined ? undefined : Number(position),
  });
}

/** Names the flag that a fault is about. */
function checked<Value>(schema: z.ZodType<Value>, given: object): Value {
  const result = schema.safeParse(given);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues as [z.core.$ZodIssue];
  throw new InputError(`--${String(path[0]).replace(/(?<=client|login)s$/, '')}: ${message}`);
}

function describeTrust(limit: Trust | null): string {
  if (!limit) return "Everybody's headers count.";
  const { clients, logins, local } = limit;
  const trusted = [
    ...clients.map((client) => `client ${client}`),
    ...logins.map((login) => `login ${login}`),
    ...(local ? ['programs on the server'] : []),
  ];
  return `Headers count only in mail from: ${trusted.join(', ') || 'nobody'}.`;
}

function renderPreview({ recent, matched, changed, samples }: Preview): string[] {
  if (recent === 0)
    return ['No recent mail has been read from a log, so there is nothing to try it on.'];
  const rows = samples.map(({ email_id, field, before, after }) => [
    email_id,
    field.join(', ') || '-',
    describeLabels(before),
    describeLabels(after),
  ]);
  return [
    `Of the last ${recent} messages, it matches ${matched} and changes ${changed}.`,
    '',
    ...table([['MESSAGE', 'FIELD', 'BEFORE', 'AFTER'], ...rows]),
  ];
}

function describeLabels({
  subaccount_id,
  category,
  tags,
  sending_ip,
}: Preview['samples'][number]['before']): string {
  const words = [
    subaccount_id && `subaccount ${subaccount_id}`,
    category,
    ...tags.map(({ name, value }) => (value ? `${name}=${value}` : name)),
    sending_ip,
  ];
  return words.filter(Boolean).join(', ') || '-';
}
