import { storableText } from '@mailtrail/events';
import { labelOf, messageIdIn } from '../records/header-values';
import { itemsOf, parseAddress } from './addresses';
import { parseAttempt } from './parse-attempt';
import { parseHeaderLine } from './parse-header';
import { QUEUE_ID } from './queue-id';
import type { Arrival, Fact, Refusal } from './sendmail-line';

/** Sendmail's own lines are far shorter, also once their parts are joined. */
export const MAX_TEXT_LENGTH = 8192;

const ARRIVAL =
  /^, size=(\d{1,15}), class=-?\d+, (?:pri=\d+, )?nrcpts=(\d{1,9})(?:, msgid=(<[^>]*>|[^,]*))?/;
const LOOPBACK_CLIENT = /\[(?:127\.[\d.]+|IPv6:(?:::1|(?:0:){7}1))\](?: \(may be forged\))?$/;
const CLIENT = /\[(?:IPv6:)?([\da-f.:]{2,45})\](?: \(may be forged\))?$/i;
const OTHER_ID = new RegExp(
  `^(${QUEUE_ID}): (?:(clone): |(?:DSN|(?:sender|postmaster) notify|return to sender): (.*))`,
  's',
);
const SPLIT = new RegExp(String.raw`^split: .*\bids?=(${QUEUE_ID}(?:[;,] ?${QUEUE_ID})*)`);
const EXPIRY = /^(?:Cannot send message for |Delivery time \(\S+\) expired)/;
const EXPANSION = /^(?:alias|forward) (.{1,400}?) => (.*)$/s;
const MILTER_EDIT = /^Milter (?:\([^)]*\) )?(?:(add): rcpt:|delete: rcpt) (<[^>]*>|[^\s,]+)/;
/** A rule set's verdict, a milter's, or Sendmail's own on an address at RCPT. */
const VERDICT =
  /^(?:ruleset=(?<rule>\w+), arg1=(?<argument><[^>]*>)?|Milter: (?:to=(?<to><[^>]*>|[^\s,]+)|\w+)).*?, (?:reject=(?<reply>.*)|discard)$/s;
const UNKNOWN_AT_RCPT = /^(<[^>]+>)\.\.\. (.+)$/s;

/** Reads the text behind a queue id. */
export function parseFact(text: string): Fact | 'ignored' | 'not-understood' {
  if (text.length > MAX_TEXT_LENGTH) return 'not-understood';
  if (text.startsWith('to=')) return parseAttempt(text.slice(3)) ?? 'not-understood';
  if (text.startsWith('from=')) return parseArrival(text.slice(5)) ?? 'not-understood';
  return parseRemark(text) ?? parseRefusal(text) ?? 'ignored';
}

function parseArrival(text: string): Arrival | undefined {
  const [from] = itemsOf(text);
  const rest = text.slice(from?.end);
  const [known, size = '', count, messageId] = ARRIVAL.exec(rest) ?? [];
  if (!known) return undefined;
  const isSmtp = rest.includes(', proto=', known.length);
  return {
    kind: 'arrival',
    sender: parseAddress(from?.text ?? '').text,
    size: size.length <= 9 ? Number(size) : undefined,
    recipientCount: Number(count),
    messageId: messageIdIn(messageId),
    via: isSmtp ? (LOOPBACK_CLIENT.test(rest) ? 'loopback' : 'network') : 'command',
    client: isSmtp ? CLIENT.exec(rest)?.[1] : undefined,
  };
}

function parseRemark(text: string): Fact | undefined {
  if (text === 'discarded') return { kind: 'discarded', text };
  if (text === 'unquarantine') return { kind: 'released' };
  if (text.startsWith('quarantine=')) return { kind: 'quarantined' };
  if (text.startsWith('done; ')) return { kind: 'done' };
  if (text.startsWith('Losing ')) return { kind: 'lost', text: storableText(text, 2000) };

  const header = parseHeaderLine(text);
  if (header) return { kind: 'header', header };
  const login = text.startsWith('login:') && labelOf(text.slice('login:'.length));
  if (login) return { kind: 'login', login };

  const [, id, isClone, reason = ''] = OTHER_ID.exec(text) ?? [];
  if (id && isClone) return { kind: 'split', ids: [id] };
  if (id) return { kind: 'notice', id, isExpiry: EXPIRY.test(reason) };
  const ids = SPLIT.exec(text)?.[1];
  if (ids) return { kind: 'split', ids: ids.split(/[;,] ?/) };

  const [, alias, members = ''] = EXPANSION.exec(text) ?? [];
  if (alias) {
    const into = Array.from(itemsOf(members), (item) => parseAddress(item.text));
    return { kind: 'expanded', address: parseAddress(alias), into };
  }
  const [, isAdded, edited = ''] = MILTER_EDIT.exec(text) ?? [];
  const address = parseAddress(edited).text;
  return address ? { kind: isAdded ? 'added' : 'removed', address } : undefined;
}

function parseRefusal(line: string): Refusal | undefined {
  const text = storableText(line, 2000);
  const addressIn = (written = ''): string | undefined => parseAddress(written).text || undefined;
  if (text.startsWith('message size (')) return { kind: 'refusal', verdict: 'permanent', text };
  const [, unknown, reason = ''] = UNKNOWN_AT_RCPT.exec(text) ?? [];
  if (unknown) {
    // The line has no code, and a lookup that timed out is logged in the same way.
    const verdict = /unknown|no such/i.test(reason) ? 'permanent' : 'temporary';
    const isLocal = /user unknown|no such user/i.test(reason);
    return { kind: 'refusal', address: addressIn(unknown), isLocal, verdict, text: reason };
  }

  const { rule, argument, to, reply } = VERDICT.exec(text)?.groups ?? {};
  const address = addressIn(rule === 'check_rcpt' ? argument : to);
  if (reply === undefined) {
    return address
      ? { kind: 'refusal', address, verdict: 'discard', text: 'discarded' }
      : undefined;
  }
  const verdict = reply.startsWith('5') ? 'permanent' : 'temporary';
  return { kind: 'refusal', address, verdict, text: reply };
}
