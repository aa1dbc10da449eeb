// The headers that a reader remembers of a message. A list is never changed, only replaced.
import { isKnownHeader } from './header-facts';
import { isNamed, loggedHeader, MAX_HEADER_LENGTH, type LoggedHeader } from './logged-mail';

/** What a header takes in the readers' state besides its name and value. */
const OVERHEAD = 100;
/** Each known header has this much room for itself and its repeats. All others share as much. */
const ROOM = MAX_HEADER_LENGTH + 4 * OVERHEAD;

/** Gives the very same list if the header is in it already, or has no room. */
export function withHeader(
  headers: LoggedHeader[] | undefined,
  added: LoggedHeader,
): LoggedHeader[] | undefined {
  if (!headers) return [added];
  const isKnown = isKnownHeader(added.name);
  let size = sizeOf(added);
  for (const header of headers) {
    const isSame = isNamed(header, added.name);
    if (isSame && header.value === added.value) return headers;
    if (isKnown ? isSame : !isKnownHeader(header.name)) size += sizeOf(header);
  }
  return size > ROOM ? headers : [...headers, added];
}

/** The headers of a record that has them all at once. One that comes twice may be a list. */
export function headersIn(entries: [name: string, value: unknown][]): LoggedHeader[] | undefined {
  return entries
    .flatMap(([name, values]) =>
      [values]
        .flat()
        .flatMap((value) => (typeof value === 'string' ? loggedHeader(name, value) : [])),
    )
    .reduce<LoggedHeader[] | undefined>(withHeader, undefined);
}

/** The headers as first submitted, and those of other names that only a filter's copy shows. */
export function inheritHeaders(
  first: LoggedHeader[] | undefined,
  copy: LoggedHeader[] | undefined,
): LoggedHeader[] | undefined {
  if (!first || !copy) return first ?? copy;
  const names = new Set(first.map(({ name }) => name.toLowerCase()));
  return copy
    .filter(({ name }) => !names.has(name.toLowerCase()))
    .reduce<LoggedHeader[] | undefined>(withHeader, first);
}

function sizeOf({ name, value }: LoggedHeader): number {
  return name.length + value.length + OVERHEAD;
}
