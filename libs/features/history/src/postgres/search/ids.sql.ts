// A message's Message-ID and queue ids are indexed in lower case, so that a paste finds them in any.
import type { Clause } from './clauses';

/** A whole Message-ID can be longer than an index entry may be. */
const INDEXED_LENGTH = 200;

/** As `lower` does it in the collation "C". */
const inLowerCase = (id: string): string => id.replace(/[A-Z]+/g, (text) => text.toLowerCase());

/** What the index `messages_header` has of a Message-ID. */
export const headerKey = (header: string): string =>
  `lower(left(${header} COLLATE "C", ${INDEXED_LENGTH}))`;

export function hasHeader(headers: string[], { inAnyCase = false } = {}): Clause {
  const starts = headers.map((header) => Array.from(header).slice(0, INDEXED_LENGTH).join(''));
  return [
    `${headerKey('message_id_header')} = ANY($?)
     AND ${inAnyCase ? 'lower(message_id_header)' : 'message_id_header'} = ANY($?)`,
    starts.map(inLowerCase),
    inAnyCase ? headers.map(inLowerCase) : headers,
  ];
}

export function hasQueueId(ids: string[], { inAnyCase = false } = {}): Clause {
  const indexed = 'in_lower_case(queue_ids) && $?';
  return inAnyCase
    ? [indexed, ids.map(inLowerCase)]
    : [`${indexed} AND queue_ids && $?`, ids.map(inLowerCase), ids];
}
