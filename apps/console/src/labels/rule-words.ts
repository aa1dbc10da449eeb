import type { LabelRule } from '../api/types';

/** As plain data, where the API has a class. */
export type Rule = Pick<LabelRule, keyof LabelRule>;

export const FIELDS: Record<LabelRule['field'], string> = {
  login: 'SASL user',
  header: 'Header',
  sender_domain: "Sender's domain",
  host: 'Host',
  instance: 'Postfix instance',
};

export const TARGETS: Record<LabelRule['gives'], string> = {
  subaccount: 'Subaccount',
  category: 'Category',
  tag: 'Tag',
  sending_ip: 'Sending IP',
};

export const fieldOf = ({ field, header }: LabelRule): string => header ?? FIELDS[field];

export function targetOf({ gives, tag }: LabelRule): string {
  return tag === undefined ? TARGETS[gives] : `Tag ${tag}`;
}
