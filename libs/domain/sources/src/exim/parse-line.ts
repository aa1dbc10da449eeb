import { MAX_ADDRESS_LENGTH, storableText } from '@mailtrail/events';
import type { RefusedRecipient } from '../observe-refusal';
import { labelOf } from '../records/header-values';
import type { EximFact, EximLine } from './exim-line';
import { MESSAGE_ID } from './message-id';
import { parseArrival } from './parse-arrival';
import { parseAttempt } from './parse-attempt';
import { parseHeaderLine } from './parse-header';
import type { Unframed } from './unframe';
import { field, withoutBrackets, wordsOf } from './words';

const ABOUT_MESSAGE = new RegExp(`^(${MESSAGE_ID}) (?:(<=|\\(=|=>|->|>>|\\*>|==|\\*\\*)(?: |$))?`);
/** A line with one of the flags, behind something that is not an id. */
const MALFORMED = /^\S+ (?:<=|=>|->|==|\*\*) /;
const DISCARDED_WHOLE = /^(?:blackhole|discarded) \([^()@]*\)(?::|$)/;
const FILTERED_OUT = /^(?:cancelled by system filter|original recipients ignored)/;
const GIVEN_UP = /^(?:(?:removed|cancelled) by |address <(.+)> marked delivered by )/;
const UNRESOLVED = /^no IP address found for host (\S{1,255})$/;
const DISCARDED_RECIPIENT = /^discarded by (?:MAIL|RCPT) ACL/;
const FROZEN = /^(?:Frozen(?:$| \(| by )|frozen by )/;
const THAWED = /^[Uu]nfrozen by /;

export function parseLine({ body, isCut }: Unframed): EximLine {
  const [prefix = '', id, flag] = ABOUT_MESSAGE.exec(body) ?? [];
  const rest = body.slice(prefix.length);
  if (id === undefined) {
    return MALFORMED.test(body) ? { type: 'not-understood' } : parseRefusal(body);
  }

  const fact = flag ? parseFlagged(flag, rest, isCut) : parseRemark(rest);
  if (fact === 'ignored') return { type: 'ignored' };
  if (fact) return { type: 'message', id, fact };
  return flag ? { type: 'not-understood' } : parseRefusal(rest);
}

function parseFlagged(
  flag: string,
  text: string,
  isCut: boolean,
): EximFact | 'ignored' | undefined {
  if (flag === '<=' || flag === '(=') return parseArrival(text, isCut);
  if (flag === '=>' && DISCARDED_WHOLE.test(text)) {
    return { kind: 'dropped', by: 'policy', text: storableText(text, 2000) };
  }
  return parseAttempt(flag, text);
}

function parseRemark(text: string): EximFact | undefined {
  if (/^Completed(?: |$)/.test(text)) return { kind: 'completed' };
  if (FROZEN.test(text)) return { kind: 'frozen' };
  if (text === 'Message is frozen') return { kind: 'still-frozen' };
  if (THAWED.test(text)) return { kind: 'thawed' };
  const header = parseHeaderLine(text);
  if (header) return { kind: 'header', header };
  const host = UNRESOLVED.exec(text)?.[1];
  if (host) return { kind: 'unresolved', host: storableText(host, 255) };
  const by = FILTERED_OUT.test(text) ? 'policy' : 'operator';
  const [givenUp, address] = GIVEN_UP.exec(text) ?? [];
  if (by === 'operator' && !givenUp) return undefined;
  return { kind: 'dropped', by, address: labelOf(address), text: storableText(text, 2000) };
}

/**
 * `H=… F=<sender> [temporarily] rejected RCPT <address>: reason`, the same after DATA, or
 * `H=… F=<sender> RCPT <address>: discarded by …`.
 */
function parseRefusal(text: string): EximLine {
  if (!/^[HUF]=/.test(text) || !/ (?:rejected|discarded) /.test(text)) return { type: 'ignored' };
  const words = wordsOf(text);
  const verb = words.findIndex((word) => word.text === 'rejected' || word.text === 'RCPT');
  const sender = field(words.slice(0, Math.max(0, verb)), 'F');
  if (sender === undefined) return { type: 'ignored' };

  const isRejected = words[verb]?.text === 'rejected';
  const [stage, address] = words.slice(isRejected ? verb + 1 : verb);
  const refusal: RefusedRecipient = {
    sender: storableText(withoutBrackets(sender), MAX_ADDRESS_LENGTH),
    recipient: storableText(
      withoutBrackets(address?.text.replace(/:$/, '') ?? ''),
      MAX_ADDRESS_LENGTH,
    ),
    text: storableText(text.slice(address?.end).trim() || 'rejected', 2000),
  };
  if (!isRejected) {
    const isDiscarded = refusal.recipient && DISCARDED_RECIPIENT.test(refusal.text);
    return isDiscarded ? { type: 'discarded', refusal } : { type: 'ignored' };
  }
  const isFinal = words[verb - 1]?.text !== 'temporarily' && stage?.text === 'RCPT';
  return isFinal && refusal.recipient ? { type: 'refused', refusal } : { type: 'refused' };
}
