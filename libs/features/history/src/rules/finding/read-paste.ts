import { addressKey, cleanPaste, idPattern, type IdPrefix } from '@mailtrail/events';
import { idsInReply } from '@mailtrail/lifecycle';
import { folded, partsIn, tokensIn } from '../search/words';

/** All that a paste could stand for. A recipient is found if any of them fits. */
export interface Readings {
  /** Each is all or part of a recipient's address or alias, in lower case. */
  addressParts: string[];
  /** A sender's address or domain, a server's name or its IP address. */
  name?: string;
  /** Message-IDs, queue ids and providers' ids. */
  ids: string[];
  /** Mailtrail's own. */
  emailIds: string[];
  recipientIds: string[];
  /** One subject, or one reply, must have all of them. */
  words: string[];
}

/** The index of addresses finds nothing shorter. */
export const MIN_PASTE_LENGTH = 3;
/** Of each kind. Fewer words find more, so a longer paste loses nothing by this. */
const MAX_READINGS = 50;

const ADDRESS = /[^\s<>()[\]{},;:="“”]+@[^\s<>()[\]{},;:="'“”]*[\p{L}\p{N}]/gu;
const AROUND_IDS = /[\s<>()[\],;:="']+/;
/** In the midst of other text, only something with both letters and digits is taken for an id. */
const ID_LIKE = /^(?=.*\d)(?=.*[a-z]).{6,}$/i;
/** SES makes a Message-ID of its own id, and its events have only the id. */
const ID_IN_HEADER = /^([\w-]{20,})@/;

/** Whether there is too little to look for. Outside ASCII, two characters can be a whole word. */
export function isTooShort(paste: string): boolean {
  return Buffer.byteLength(cleanPaste(paste)) < MIN_PASTE_LENGTH;
}

export function readPaste(paste: string): Readings {
  const text = cleanPaste(paste).replace(/^\*(?=@)/, '');
  const isOneWord = !text.includes(' ');
  const pieces = text.split(AROUND_IDS);
  const addresses = text.match(ADDRESS) ?? [];
  const isAddress = isOneWord && text.includes('@');

  // The start of a domain in Unicode is no start of its ASCII form, so both are tried.
  const parts = [...(isOneWord || text.startsWith('"') ? [text] : []), ...addresses];
  const ids = [
    text,
    ...addresses,
    ...addresses.flatMap((each) => ID_IN_HEADER.exec(each)?.[1] ?? []),
    ...idsInReply(text),
    ...pieces.filter((piece) => ID_LIKE.test(piece)),
  ];
  const own = (prefix: IdPrefix): string[] =>
    few(
      folded(text)
        .split(/\W+/)
        .filter((piece) => idPattern(prefix).test(piece)),
    );
  const words = partsIn(text);
  return {
    addressParts: few(parts.flatMap((part) => [folded(part), addressKey(part)])),
    name: isOneWord ? folded(text) : undefined,
    ids: few(ids),
    emailIds: own('em'),
    recipientIds: own('er'),
    // Other people's mail may quote an address, and is not theirs for that.
    words: isAddress ? [] : few(words.length > 0 ? words : tokensIn(text).filter(Boolean)),
  };
}

function few(values: string[]): string[] {
  return [...new Set(values)].slice(0, MAX_READINGS);
}
