import { MAX_ADDRESS_LENGTH, storableText } from '@mailtrail/events';
import { decodeSubject } from './decode-subject';
import { ADDRESS } from './patterns';
import type { RefusalLine } from './postfix-line';
import { isSuppressedReply } from './suppressed-reply';

/** What an access table, a header check or a milter did. */
export interface Action {
  /** It turned mail away, for now or for good. */
  refuses: boolean;
  /** Set if that was for good and the line names a recipient. */
  refusal?: RefusalLine;
  subject?: string;
}

const ACTION = /^((?:milter-|proxy-)?(?:reject|discard)|info|warning): /;
const ENVELOPE = new RegExp(
  String.raw`^; from=${ADDRESS}(?:,? to=${ADDRESS})?(?:,? proto=\w+)?(?:,? helo=<[^>]*>)?(?:,? sasl_\w+=\S+)*(?:: (.*))?`,
  's',
);
const SUBJECT = /^header subject:(.*) from (?:local|[^\s[]+\[[^\s\]]+\](?::\d+)?)$/is;
const STAGE_AND_REPLY = /^[A-Z-]+ from \S+?: (.*)$/s;

/**
 * Reads `ACTION: WHAT from CLIENT[: REPLY]; from=<…> to=<…> proto=… helo=<…>[: REPLY]`.
 * WHAT may be a header that the sender wrote, so the envelope is the last one on the line.
 */
export function parseAction(body: string): Action | undefined {
  const verb = ACTION.exec(body)?.[1];
  if (!verb) return undefined;

  const split = body.lastIndexOf('; from=<');
  const what = body.slice(verb.length + 2, split < 0 ? undefined : split);
  const header = SUBJECT.exec(what)?.[1];
  const subject = header === undefined ? undefined : decodeSubject(header);
  if (verb === 'info' || verb === 'warning') return { refuses: false, subject };

  const [, sender = '', recipient, trailer] = ENVELOPE.exec(body.slice(split)) ?? [];
  const reply = STAGE_AND_REPLY.exec(what)?.[1] ?? trailer ?? '';
  const isFinal = verb.endsWith('discard') || /^5[\d.]/.test(reply);
  // The policy service has reported its own refusals, as `recipient_suppressed`.
  if (!isFinal || !recipient || isSuppressedReply(reply)) return { refuses: true, subject };
  return {
    refuses: true,
    refusal: {
      kind: 'refusal',
      sender: storableText(sender, MAX_ADDRESS_LENGTH),
      recipient: storableText(recipient, MAX_ADDRESS_LENGTH),
      text: storableText(reply || 'discarded', 2000),
      subject,
    },
  };
}
