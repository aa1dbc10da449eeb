import {
  RECIPIENT_ROLES,
  type MessageFacts,
  type MessageLabels,
  type RecipientRole,
} from '@mailtrail/events';
import { canonical } from './canonical';

export interface RecipientFacts {
  address: string;
  role: RecipientRole;
  original_address?: string;
}

const MAX_QUEUE_IDS = 100;

/**
 * What two sightings of a message say together. Anything known beats nothing, and where they
 * disagree the lesser value wins: arbitrary, but the same in whichever order they arrive.
 */
export function mergeMessageFacts(a: MessageFacts, b: MessageFacts): MessageFacts {
  return {
    accepted_at: a.accepted_at < b.accepted_at ? a.accepted_at : b.accepted_at,
    message_id_header: lesser(a.message_id_header, b.message_id_header),
    from: lesser(a.from, b.from),
    subject: lesser(a.subject, b.subject),
    category: lesser(a.category, b.category),
    size_bytes: lesser(a.size_bytes, b.size_bytes),
    host: lesser(a.host, b.host),
    queue_ids: mergeQueueIds(a.queue_ids, b.queue_ids),
    tags: lesser(nonEmpty(a.tags), nonEmpty(b.tags)) ?? [],
    metadata: lesser(a.metadata, b.metadata),
    labels: mergeLabels(a.labels, b.labels),
  };
}

export function mergeRecipientFacts(a: RecipientFacts, b: RecipientFacts): RecipientFacts {
  return {
    address: a.address < b.address ? a.address : b.address,
    // `to` is what a source says when it cannot tell.
    role: RECIPIENT_ROLES.indexOf(a.role) > RECIPIENT_ROLES.indexOf(b.role) ? a.role : b.role,
    original_address: lesser(a.original_address, b.original_address),
  };
}

function mergeQueueIds(a: string[], b: string[]): string[] {
  if (a.length === 1 && b.length === 1 && a[0] === b[0]) return a;
  return [...new Set([...a, ...b])].sort().slice(0, MAX_QUEUE_IDS);
}

function mergeLabels(a?: MessageLabels, b?: MessageLabels): MessageLabels | undefined {
  if (!a || !b) return a ?? b;
  const names = Object.keys({ ...a, ...b }) as (keyof MessageLabels)[];
  return Object.fromEntries(names.map((name) => [name, lesser(a[name], b[name])]));
}

function nonEmpty<T>(list: T[]): T[] | undefined {
  return list.length > 0 ? list : undefined;
}

function lesser<T>(a: T | undefined, b: T | undefined): T | undefined {
  if (a === undefined || b === undefined || a === b) return a ?? b;
  if (typeof a === 'object') return canonical(a) < canonical(b) ? a : b;
  return a < (b as T & string) ? a : b;
}
