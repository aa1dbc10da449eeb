import {
  RECIPIENT_ROLES,
  type MessageFacts,
  type MessageLabels,
  type RecipientRole,
} from '@mailtrail/events';
import { canonical } from './canonical';
import { compareBases, unlabelled } from './label-basis';
import { mergeSubaccounts } from './subaccount';

export interface RecipientFacts {
  address: string;
  role: RecipientRole;
  original_address?: string;
  /** When it was last put on hold, and last released. */
  held_at?: string;
  released_at?: string;
  /** The message whose log has named this recipient, where only a report did before. */
  reports_on?: string;
}

const MAX_QUEUE_IDS = 100;

/**
 * What two sightings of a message say together. Anything known beats nothing, and where they
 * disagree the lesser value wins: arbitrary, but the same in whichever order they arrive. A
 * subaccount decides who sees the message, so there neither wins. Labels with a better basis replace
 * the others whole.
 */
export function mergeMessageFacts(a: MessageFacts, b: MessageFacts): MessageFacts {
  const order = compareBases(a, b);
  return mergeEquals(order < 0 ? unlabelled(a) : a, order > 0 ? unlabelled(b) : b);
}

function mergeEquals(a: MessageFacts, b: MessageFacts): MessageFacts {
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
    carrier: lesser(a.carrier, b.carrier),
    send_id: lesser(a.send_id, b.send_id),
    label_basis: lesser(a.label_basis, b.label_basis),
  };
}

/**
 * A first leg's facts, with its gaps filled from later legs, and the queue ids of all. An earlier
 * result can stand for the legs that went into it, once it is without its `label_basis`.
 */
export function fillMessageFacts(own: MessageFacts, later: readonly MessageFacts[]): MessageFacts {
  const usable = own.label_basis?.is_untrusted ? later.map(unlabelled) : later;
  return condenseLaterFacts(usable).reduce(fillFrom, own);
}

/**
 * At most two that stand for the facts of any number of later legs. Those with logged labels come
 * first, since a relay's header names the customer, where a provider names only its own account.
 */
export function condenseLaterFacts(later: readonly MessageFacts[]): MessageFacts[] {
  const labelled = later.filter(({ label_basis }) => label_basis);
  const others = later.filter(({ label_basis }) => !label_basis);
  return [labelled, others].flatMap((all) => (all.length > 0 ? all.reduce(mergeEquals) : []));
}

function fillFrom(own: MessageFacts, rest: MessageFacts): MessageFacts {
  return {
    ...own,
    message_id_header: own.message_id_header ?? rest.message_id_header,
    from: own.from ?? rest.from,
    subject: own.subject ?? rest.subject,
    category: own.category ?? rest.category,
    size_bytes: own.size_bytes ?? rest.size_bytes,
    host: own.host ?? rest.host,
    queue_ids: mergeQueueIds(own.queue_ids, rest.queue_ids),
    tags: nonEmpty(own.tags) ?? rest.tags,
    metadata: own.metadata ?? rest.metadata,
    labels: mergeLabels(own.labels, rest.labels, (_, first, second) => first ?? second),
  };
}

export function mergeRecipientFacts(a: RecipientFacts, b: RecipientFacts): RecipientFacts {
  return {
    address: a.address < b.address ? a.address : b.address,
    // `to` is what a source says when it cannot tell.
    role: RECIPIENT_ROLES.indexOf(a.role) > RECIPIENT_ROLES.indexOf(b.role) ? a.role : b.role,
    original_address: lesser(a.original_address, b.original_address),
    held_at: latest(a.held_at, b.held_at),
    released_at: latest(a.released_at, b.released_at),
    reports_on: lesser(a.reports_on, b.reports_on),
  };
}

function mergeQueueIds(a: string[], b: string[]): string[] {
  if (a.length === 1 && b.length === 1 && a[0] === b[0]) return a;
  return [...new Set([...a, ...b])].sort().slice(0, MAX_QUEUE_IDS);
}

function mergeLabels(
  a?: MessageLabels,
  b?: MessageLabels,
  choose = mergeLabel,
): MessageLabels | undefined {
  if (!a || !b) return a ?? b;
  const names = Object.keys({ ...a, ...b }) as (keyof MessageLabels)[];
  return Object.fromEntries(names.map((name) => [name, choose(name, a[name], b[name])]));
}

function mergeLabel(name: keyof MessageLabels, a?: string, b?: string): string | undefined {
  return name === 'subaccount_id' ? mergeSubaccounts(a, b) : lesser(a, b);
}

function latest(a?: string, b?: string): string | undefined {
  return (a ?? '') > (b ?? '') ? a : b;
}

function nonEmpty<T>(list: T[]): T[] | undefined {
  return list.length > 0 ? list : undefined;
}

function lesser<T>(a: T | undefined, b: T | undefined): T | undefined {
  if (a === undefined || b === undefined || a === b) return a ?? b;
  if (typeof a === 'object') return canonical(a) < canonical(b) ? a : b;
  return a < (b as T & string) ? a : b;
}
