import { MAX_ADDRESS_LENGTH, storableText } from '@mailtrail/events';
import type { RefusedRecipient } from '../observe-refusal';
import type { EximFact, EximLine } from './exim-line';
import { MESSAGE_ID } from './message-id';
import { parseArrival } from './parse-arrival';
import { parseAttempt } from './parse-attempt';
import type { Unframed } from './unframe';
import { field, withoutBrackets, wordsOf } from './words';

const ABOUT_MESSAGE = new RegExp(`^(${MESSAGE_ID}) (?:(<=|\\(=|=>|->|>>|\\*>|==|\\*\\*)(?: |$))?`);
/** A line with one of the flags, behind something that is not an id. */
const MALFORMED = /^\S+ (?:<=|=>|->|==|\*\*) /;
const DISCARDED_WHOLE = /^(?:blackhole|discarded) \([^()@]*\)(?::|$)/;
const GIVEN_UP = /^(?:removed|cancelled) by /;
const FROZEN = /^(?:Frozen(?:$| \(| by )|frozen by )/;
const THAWED = /^[Uu]nfrozen by /;

export function parseLine({ body, isCut }: Unframed): EximLine {
  const [prefix = '', id, flag] = ABOUT_MESSAGE.exec(body) ?? [];
  const rest = body.slice(prefix.length);
  if (id === undefined) {
    return MALFORMED.test(body) ? { type: 'not-understood' } : parseRefusal(body);
  }

  const fact = flag ? parseFlagged(flag, rest, isCut) : parseRemark(rest);
  if (fact === 'automatic-reply') return { type: 'ignored' };
  if (fact) return { type: 'message', id, fact };
  return flag ? { type: 'not-understood' } : parseRefusal(rest);
}

function parseFlagged(
  flag: string,
  text: string,
  isCut: boolean,
): EximFact | 'automatic-reply' | undefined {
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
  if (!GIVEN_UP.test(text)) return undefined;
  return { kind: 'dropped', by: 'operator', text: storableText(text, 2000) };
}

/** `H=… F=<sender> [temporarily] rejected RCPT <address>: reason`, or the same after DATA. */
function parseRefusal(text: string): EximLine {
  if (!/^[HUF]=/.test(text) || !text.includes(' rejected ')) return { type: 'ignored' };
  const words = wordsOf(text);
  const verb = words.findIndex((word) => word.text === 'rejected');
  const sender = field(words.slice(0, Math.max(0, verb)), 'F');
  if (sender === undefined) return { type: 'ignored' };

  const [before, , stage, address] = words.slice(verb - 1);
  const recipient = withoutBrackets(address?.text.replace(/:$/, '') ?? '');
  if (before?.text === 'temporarily' || stage?.text !== 'RCPT' || !recipient) {
    return { type: 'refused' };
  }
  const refusal: RefusedRecipient = {
    sender: storableText(withoutBrackets(sender), MAX_ADDRESS_LENGTH),
    recipient: storableText(recipient, MAX_ADDRESS_LENGTH),
    text: storableText(text.slice(address?.end).trim() || 'rejected', 2000),
  };
  return { type: 'refused', refusal };
}
