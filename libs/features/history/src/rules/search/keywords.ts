import { hash } from 'node:crypto';
import { domainToUnicode } from 'node:url';
import { addressKey, remembering } from '@mailtrail/events';
import { bare, folded, innerPartsIn, isTelling, partsIn, tokensIn } from './words';

/** Turns a stored value, or a value to look for, into the entries of a `keywords` column. */
export interface Splitter {
  (text: string): readonly string[];
  /** The entries that the first release made, which kept the punctuation at a word's edges. */
  asReleased?: Splitter;
}

/**
 * Among the keywords of each message and recipient that was indexed by today's rules. An earlier
 * version drops it when it writes the row, and so shows what has to be indexed again. Two partial
 * indexes name it, so a new value needs a migration.
 */
export const INDEX_VERSION = '2';

const MAX_LENGTH = 100;

const segmentsIn = (domain: string): string[] =>
  domain
    .split('.')
    .flatMap((label) => tokensIn((/^xn--/i.test(label) && domainToUnicode(label)) || label));
const whole = (text: string): string[] => [text];

/** A letter before each entry names its field, so that one index serves all fields of a table. */
function unique(letter: string, split: (text: string) => string[]): Splitter {
  const entry = (word: string): string =>
    word.length > MAX_LENGTH ? `${letter}#${hash('sha256', word, 'base64')}` : `${letter}:${word}`;
  return (text) => (text ? [...new Set(split(text))].filter(Boolean).map(entry) : []);
}

/** For values that come up again and again. */
function field(letter: string, split: (text: string) => string[]): Splitter {
  return remembering(unique(letter, split));
}

function worded(letter: string, split = tokensIn): Splitter {
  const splitter = field(letter, (text) => split(text).map(bare));
  return Object.assign(splitter, { asReleased: unique(letter, split) });
}

export const KEYWORDS = {
  subject: worded('s'),
  campaign: worded('c'),
  template: worded('t'),
  ipPool: worded('p'),
  abTest: worded('a'),
  abTestVersion: field('v', whole),
  sendingDomain: worded('d', segmentsIn),
  from: field('f', (address) => [addressKey(address)]),
  /** The envelope's sender or its domain, where the From header has another. */
  envelope: unique('e', (name) => [addressKey(name)]),
  subaccount: field('u', whole),
  transmission: field('x', whole),
  sourceId: field('m', whole),

  recipientDomain: worded('d', segmentsIn),
  provider: worded('p'),
  region: worded('r'),
  alias: unique('o', (address) => [addressKey(address)]),

  reason: worded('r'),
  bounceClass: field('c', whole),

  /** Any carrier's name for a message. */
  id: unique('i', (id) => [folded(id)]),
  /** A word or a server that only the search of recipients finds. */
  word: field('w', (text) => [folded(text)]),
  /** Those of a subject's or a reason's parts that are not among its keywords. */
  innerWords: field('w', innerPartsIn),
  /** Of a reply that is no reason. Most have an id in them. */
  replyWords: unique('w', (text) => partsIn(text).filter(isTelling)),
};
