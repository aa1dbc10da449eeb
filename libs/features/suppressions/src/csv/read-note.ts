import { classifyReply } from '@mailtrail/bounces';
import type { Meaning } from './vocabulary';

/** Far more than a person writes, and it bounds the work on one row. */
const MAX_NOTE_LENGTH = 1000;
export const SMTP_REPLY = /^\s*(?:smtp;\s*)?[45](?:\d\d[ -]|\.\d+\.\d+)/i;

/** Whole words, unless they are denied, as in "did not complain". */
const said = (...phrases: string[]): RegExp =>
  new RegExp(`(?<!\\b(?:not|no|never|dont|\\w+n t) (?:\\w+ )?)\\b(?:${phrases.join('|')})\\b`);

/** The first that a note has is the one. "Hard" or "active" alone means little in a sentence. */
const PHRASES: [RegExp, Meaning][] = [
  [said('re ?subscribed?', 'subscribed again', 'opted (?:back in|in again)'), 'none'],
  [
    said('hard ?bounc\\w+', 'permanent (?:bounce|failure)', 'invalid (?:e ?mail|address)'),
    'hard_bounce',
  ],
  [
    said(
      'complain\\w*',
      '(?:spam|abuse) ?report\\w*',
      '(?:mark|report|flagg)ed (?:\\w+ ){0,3}spam',
      'fbl',
    ),
    'complaint',
  ],
  [said('un ?sub(?:s|bed|scri\\w+)?', 'opt(?:ed|s)? ?out'), 'unsubscribe'],
  [said('soft ?bounc\\w+', 'bounced? soft', 'transient', 'blocks? bounce'), 'none'],
  [
    said(
      'out of (?:the )?office',
      'ooo',
      'on (?:vacation|holiday)',
      'auto(?:matic)? ?(?:reply|respon\\w+)',
    ),
    'none',
  ],
  [/^ ?blocks? ?$/, 'none'],
  // A server would mean something passing by these, and a person does not.
  [said('spam ?trap', 'too many e ?mails', 'account (?:closed|deleted|cancell?ed)'), 'manual'],
];

/** With one of these, a block is the list's owner's, and not a remote server's. */
const DECISION = said(
  'ask(?:ed|s)',
  'request(?:ed)?',
  'legal',
  'gdpr',
  'manual(?:ly)?',
  'company policy',
  'fraud',
  'by (?:us|admin|support|staff)',
);
const BOUNCE = said('bounc(?:e|ed|es|ing)');

/** What a reason in a person's own words comes to. */
export function meaningOfNote(note: string): Meaning {
  const text = note.slice(0, MAX_NOTE_LENGTH);
  const words = SMTP_REPLY.test(text) ? '' : text.toLowerCase().replace(/[^\p{L}\d]+/gu, ' ');
  const named = PHRASES.find(([phrase]) => phrase.test(words));
  if (named) return named[1];

  const type = classifyReply(text).bounce_type;
  if (type === 'hard') return 'hard_bounce';
  if (type === 'block') return DECISION.test(words) ? 'manual' : 'none';
  if (type !== 'undetermined') return 'none';
  return BOUNCE.test(words) ? 'hard_bounce' : 'manual';
}
