import type { MessageFacts, Tag } from '@mailtrail/events';
import { isRecord } from '../json/parse-record';
import { MAX_TAGS, metadataOf } from '../provider/fields';
import { objectIn } from './header-json';
import { asCategory, asLabel, asSubaccount, asTag } from './label-values';
import type { LoggedHeader } from './logged-mail';

/** The facts of a message that headers and rules can give. */
export type Labelled = Partial<Pick<MessageFacts, 'tags' | 'metadata' | 'category' | 'labels'>>;

type Read = (header: LoggedHeader) => Labelled;

const POSTMARK_METADATA = 'x-pm-metadata-';

/** What each header gives. Where two give the same thing, the one that is higher here counts. */
const READERS = new Map<string, Read>([
  ['x-mailtrail-tags', (header) => ({ tags: pairsIn(header) })],
  ['x-mailtrail-metadata', (header) => ({ metadata: objectIn(header, 1) })],
  ['x-mailtrail-category', (header) => ({ category: asCategory(whole(header)) })],
  [
    'x-mailtrail-subaccount',
    (header) => ({ labels: { subaccount_id: asSubaccount(whole(header)) } }),
  ],
  [
    'x-ses-message-tags',
    (header) => ({ tags: pairsIn(header).filter(({ name }) => !name.startsWith('ses:')) }),
  ],
  ['x-smtpapi', readSendGrid],
  ['x-pm-tag', (header) => ({ tags: asTag(whole(header)) })],
  ['x-mailgun-tag', (header) => ({ tags: asTag(whole(header)) })],
  ['x-mailgun-variables', (header) => ({ metadata: objectIn(header, 1) })],
  ['x-msys-api', readSparkPost],
  ['from', (header) => ({ labels: { header_from: addressIn(header) } })],
]);

/** A repeat is not read in the place of a first one that is of no use. It may be an attachment's. */
const READ_ONCE = ['x-mailtrail-category', 'x-mailtrail-subaccount', 'from'];

export function isKnownHeader(name: string): boolean {
  return READERS.has(name.toLowerCase());
}

/** What a message's headers give with no set-up. One that cannot be read gives nothing. */
export function headerFacts(headers: readonly LoggedHeader[]): Labelled {
  const names = headers.map(({ name }) => name.toLowerCase());
  const given: Labelled[] = [];
  for (const [name, read] of READERS) {
    const named = headers.filter((_, index) => names[index] === name);
    for (const header of READ_ONCE.includes(name) ? named.slice(0, 1) : named)
      given.push(read(header));
  }
  for (const [index, { name, value, isCut }] of headers.entries()) {
    const key = names[index]?.startsWith(POSTMARK_METADATA) && name.slice(POSTMARK_METADATA.length);
    if (key && !isCut) given.push({ metadata: { [key]: value } });
  }
  return firstOfEach(given);
}

/** All that several sources give. For each tag, entry and label, the first that gives it counts. */
export function firstOfEach(sources: readonly Labelled[]): Labelled {
  const tags = firstByName(
    sources.flatMap(({ tags = [] }) => tags.map(({ name, value }) => [name, value] as const)),
  );
  const entries = firstByName(sources.flatMap(({ metadata = {} }) => Object.entries(metadata)));
  const labels = firstByName(sources.flatMap(({ labels = {} }) => Object.entries(labels)));
  return {
    tags: tags.slice(0, MAX_TAGS).map(([name, value]) => ({ name, value })),
    metadata: metadataOf(entries),
    category: sources.find(({ category }) => category)?.category,
    labels: labels.length > 0 ? Object.fromEntries(labels) : undefined,
  };
}

function firstByName<Value>(entries: (readonly [string, Value])[]): [string, Value][] {
  const first = new Map<string, Value>();
  for (const [name, value] of entries) {
    if (value !== undefined && !first.has(name)) first.set(name, value);
  }
  return [...first];
}

function whole({ value, isCut }: LoggedHeader): string | undefined {
  return isCut ? undefined : value;
}

/** Reads `name=value, name=value`. */
function pairsIn({ value, isCut }: LoggedHeader): Tag[] {
  return value
    .split(',')
    .slice(0, isCut ? -1 : undefined)
    .flatMap((pair) => {
      const split = pair.indexOf('=');
      return split < 0 ? [] : asTag(pair.slice(0, split), pair.slice(split + 1).trim());
    });
}

function readSendGrid(header: LoggedHeader): Labelled {
  const { category, unique_args, ip_pool } = objectIn(header, 2);
  return {
    tags: bareTagsIn(category),
    metadata: isRecord(unique_args) ? unique_args : undefined,
    labels: { ip_pool: asLabel(ip_pool) },
  };
}

function readSparkPost(header: LoggedHeader): Labelled {
  const { tags, metadata, campaign_id, options } = objectIn(header, 2);
  const { transactional, ip_pool } = isRecord(options) ? options : {};
  return {
    tags: bareTagsIn(tags),
    metadata: isRecord(metadata) ? metadata : undefined,
    category: transactional === true ? 'transactional' : undefined,
    labels: { campaign_id: asLabel(campaign_id), ip_pool: asLabel(ip_pool) },
  };
}

function bareTagsIn(names: unknown): Tag[] {
  return [names].flat().flatMap((name) => asTag(name));
}

/** The address in `Name <address>`, or in `address (Name)`. */
function addressIn({ value, isCut }: LoggedHeader): string | undefined {
  if (isCut) return undefined;
  const start = value.lastIndexOf('<');
  const end = value.indexOf('>', start);
  const address = asLabel(
    start >= 0 && end >= 0 ? value.slice(start + 1, end) : value.split('(')[0],
  );
  return address && /^(?:"[^"]*"|[^\s@<>]+)@[^\s@<>]+$/.test(address) ? address : undefined;
}
