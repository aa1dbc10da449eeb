import { MAX_ADDRESS_LENGTH, storableText } from '@mailtrail/events';
import { parseHeaderLine, type HeaderLine } from './parse-header';
import { ADDRESS } from './patterns';
import type { HoldLine, RefusalLine, TurnedAway } from './postfix-line';
import { isSuppressedReply } from './suppressed-reply';

/** What an access table, a header check or a milter did. */
export interface Action extends HeaderLine {
  /** Set if it turned mail away, for now or for good. */
  turnedAway?: TurnedAway;
  /** Set if that was for good and the line names a recipient. */
  refusal?: RefusalLine;
  hold?: HoldLine;
}

const ACTION = /^((?:milter-|proxy-)?(?:reject|discard|hold)|info|warning): /;
const ENVELOPE = new RegExp(
  String.raw`^; from=${ADDRESS}(?:,? to=${ADDRESS})?(?:,? proto=\w+)?(?:,? helo=<[^>]*>)?(?:,? sasl_\w+=\S+)*(?:: (.*))?`,
  's',
);
const STAGE_AND_REPLY = /^[A-Z-]+ from \S+?: (.*)$/s;
/** MailScanner takes all mail in this way, and hands it back under another id with no release. */
const FOR_SCANNER = /^header received:/i;

/**
 * Reads `ACTION: WHAT from CLIENT[: REPLY]; from=<…> to=<…> proto=… helo=<…>[: REPLY]`.
 * WHAT may be a header that the sender wrote, so the envelope is the last one on the line.
 */
export function parseAction(body: string): Action | undefined {
  const verb = ACTION.exec(body)?.[1];
  if (!verb) return undefined;

  const split = body.lastIndexOf('; from=<');
  const what = body.slice(verb.length + 2, split < 0 ? undefined : split);
  const logged = parseHeaderLine(what);
  if (verb === 'info' || verb === 'warning') return logged;
  const { subject } = logged;

  const [, from = '', to, trailer] = ENVELOPE.exec(body.slice(split)) ?? [];
  const sender = storableText(from, MAX_ADDRESS_LENGTH);
  const recipient = to ? storableText(to, MAX_ADDRESS_LENGTH) : undefined;
  if (verb.endsWith('hold')) {
    const isHold = split >= 0 && !FOR_SCANNER.test(what);
    return isHold ? { hold: { kind: 'hold', sender, recipient, subject } } : undefined;
  }

  const reply = STAGE_AND_REPLY.exec(what)?.[1] ?? trailer ?? '';
  const isDiscard = verb.endsWith('discard');
  const text = storableText(reply || 'discarded', 2000);
  const isOfRecipient = !isDiscard && what.startsWith('RCPT ');
  const turnedAway = { onlyRecipient: isOfRecipient ? (recipient ?? '') : undefined, text };
  const isFinal = isDiscard || /^5[\d.]/.test(reply);
  // The policy service has reported its own refusals, as `recipient_suppressed`.
  if (!isFinal || !recipient || isSuppressedReply(reply)) return { turnedAway, subject };
  const isMilterDiscard = verb === 'milter-discard' && what.startsWith('END-OF-MESSAGE ');
  return {
    turnedAway,
    refusal: { kind: 'refusal', sender, recipient, text, subject, turnedAway, isMilterDiscard },
  };
}
