import { addressKey } from './address';
import { cleanPaste, visible } from './clean-paste';

const ADDRESS = /[\p{L}\p{N}][^\s<>()[\]{},;:="“”|`?@]*@[\p{L}\p{N}\p{M}.-]*[\p{L}\p{N}\p{M}]/gu;

const USER = /"[^"]*"|[\p{L}\p{N}\p{M}!#$%&'+/=?^_{}~.-]+/u.source;
const HOST = /[\p{L}\p{N}\p{M}.-]*[\p{L}\p{N}\p{M}]|\[[\w.:]+\]/u.source;
/** A log may name a local user, who has no domain, or one without a dot. */
const ONE_RECIPIENT = new RegExp(`^(?:${USER})(?:@(?:${HOST}))?$`, 'u');
const HAS_WHOLE_DOMAIN = /@[^@.]+(?:\.[^@.]+)*\.[^@.]{2,}$/;
/** As in `a***n@example.com`. */
const MASKED = /(?:[*…•]|\.\.\.)[^@]*@/;
const BETWEEN_WORDS = /[\s<>()[\],;|"“”，；、]+/u;
const LINK = /^(?:https?|mailto):/i;

/** The addresses that stand in some text. A mark at the start of one is taken for punctuation. */
export function addressesIn(text: string): string[] {
  return plainly(text).match(ADDRESS) ?? [];
}

/** The address or the local user's name that a paste is, if it is just that, in its compared form. */
export function recipientIn(paste: string): string | undefined {
  const text = cleanPaste(paste);
  return ONE_RECIPIENT.test(text) && !MASKED.test(text) ? addressKey(text) : undefined;
}

/** Each address of a paste once, in its compared form, and none of which a part is plainly missing. */
export function wholeAddressesIn(paste: string): string[] {
  const whole = recipientIn(plainly(paste));
  const found = whole ? [whole] : wordsOf(paste).flatMap(addressesInWord);
  return [...new Set(found.filter((address) => HAS_WHOLE_DOMAIN.test(address)))];
}

/** A link and a word processor write two of an address's marks in their own ways. */
function plainly(text: string): string {
  return text.replaceAll('%40', '@').replace(/(?<=\S)’(?=\S*@)/g, "'");
}

function wordsOf(paste: string): string[] {
  return plainly(visible(paste))
    .split(BETWEEN_WORDS)
    .flatMap((word) => (LINK.test(word) ? partsOfLink(word) : word));
}

function partsOfLink(link: string): string[] {
  return link
    .split(/[?&/#:](?:\w+=)?/)
    .flatMap((part) => new URLSearchParams(`=${part.replaceAll('+', '%2B')}`).getAll(''))
    .flatMap((part) => part.split(BETWEEN_WORDS));
}

function addressesInWord(word: string): string[] {
  // Among other words, an apostrophe at the start opens a quotation.
  const text = cleanPaste(word).replace(/^'/, '');
  const whole = recipientIn(text);
  if (whole) return [whole];
  return MASKED.test(text) ? [] : addressesIn(text).map(addressKey);
}
