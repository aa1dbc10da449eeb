// A change as the audit trail has it, whether the API or the command line made it.
import type { Deed } from '@mailtrail/audit';
import type { Trust } from '@mailtrail/sources';
import { describeRule } from './rules/describe-rule';
import type { StoredRule } from './rules/schemas';

export function ruleDeed(
  verb: 'created' | 'changed' | 'deleted',
  { id, ...rule }: StoredRule,
  position?: number,
): Deed {
  const detail = { ...rule, position };
  return { action: `label_rule.${verb}`, subject: describeRule(rule), subject_id: id, detail };
}

export function trustDeed(trust: Trust | null): Deed {
  const subject = trust ? 'headers of trusted mail only' : 'headers of all mail';
  return { action: 'header_trust.changed', subject, detail: { ...trust } };
}
