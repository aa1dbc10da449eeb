import type { AuditPage, ItemOf } from '../api/types';
import { sentence } from '../text/format';

export type Entry = ItemOf<AuditPage>;
type KindOf<Action> = Action extends `${infer Kind}.${string}` ? Kind : never;

export const KINDS: Record<KindOf<Entry['action']>, string> = {
  person: 'People and sign-ins',
  key: 'Keys',
  workspace: 'Workspaces',
  suppression: 'Suppressions',
  erasure: 'Erasures',
  webhook: 'Webhooks',
  source: 'Sources',
  relay: 'Relays',
  label_rule: 'Labelling rules',
  header_trust: 'Trusted senders of headers',
  message: 'Cancelled mail',
  recipients: 'Exports of recipients',
  statistics: 'Exports of figures',
  report: 'Downloads of bounce mail',
  identity: 'Outreach identities',
  mailbox: 'Outreach mailboxes',
  dead_letter: 'Dead letters',
  gap: 'Gaps',
};

const inWords = (name: string): string => name.replace(/[._]/g, ' ');

/** In the words of the buttons, where those differ from the API's. */
const DEEDS: Partial<Record<Entry['action'], string>> = {
  'suppression.created': 'Suppression added',
  'suppression.deleted': 'Suppression removed',
  'person.signed_in': 'Signed in',
  'person.signed_out': 'Signed out',
  'person.password_changed': 'Password changed',
  'key.signed_in': 'Signed in with a key',
};

export const deedOf = ({ action }: Entry): string => DEEDS[action] ?? sentence(inWords(action));

/** An entry's detail as one line. What is empty is left out. */
export function describe(value: unknown): string {
  if (Array.isArray(value)) return value.map(describe).join(', ');
  if (typeof value !== 'object') return typeof value === 'string' ? value : JSON.stringify(value);
  return Object.entries(value ?? {})
    .flatMap(([name, each]: [string, unknown]) => {
      const text = describe(each);
      const isNested = typeof each === 'object' && !Array.isArray(each);
      return text ? `${inWords(name)}: ${isNested ? `(${text})` : text}` : [];
    })
    .join(' · ');
}
