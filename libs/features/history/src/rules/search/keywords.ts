import { hash } from 'node:crypto';
import { domainToUnicode } from 'node:url';
import { addressKey, remembering } from '@mailtrail/events';

/** Turns a stored value, or a value to look for, into the entries of a `keywords` column. */
export type Splitter = (text: string) => readonly string[];

const BREAKS = /[\s_\p{Dash}]+/u;
const MAX_LENGTH = 100;

const words = (text: string): string[] => text.toLowerCase().normalize('NFC').split(BREAKS);
const segments = (domain: string): string[] =>
  domain
    .split('.')
    .flatMap((label) => words((/^xn--/i.test(label) && domainToUnicode(label)) || label));
const whole = (text: string): string[] => [text];

/** A letter before each entry names its field, so that one index serves all fields of a table. */
function field(letter: string, split: Splitter): Splitter {
  const entry = (word: string): string =>
    word.length > MAX_LENGTH ? `${letter}#${hash('sha256', word, 'base64')}` : `${letter}:${word}`;
  return remembering((text) => [...new Set(split(text))].filter(Boolean).map(entry));
}

export const KEYWORDS = {
  subject: field('s', words),
  campaign: field('c', words),
  template: field('t', words),
  ipPool: field('p', words),
  abTest: field('a', words),
  abTestVersion: field('v', whole),
  sendingDomain: field('d', segments),
  from: field('f', (address) => [addressKey(address)]),
  subaccount: field('u', whole),
  transmission: field('x', whole),
  sourceId: field('m', whole),

  recipientDomain: field('d', segments),
  provider: field('p', words),
  region: field('r', words),

  reason: field('r', words),
  bounceClass: field('c', whole),
};
