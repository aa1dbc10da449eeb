import { MAX_ADDRESS_LENGTH, storableText } from '@mailtrail/events';
import { isThisMachine } from '../filter-signs';
import type { Dismissal } from '../read-by-host';
import { labelOf } from '../records/header-values';
import type { SyslogLine } from '../syslog/parse-syslog';
import { parseAction } from './parse-action';
import { parseAttempt } from './parse-attempt';
import { parseFilterLine } from './parse-filter-line';
import { ADDRESS, QUEUE_ID } from './patterns';
import type { PostfixLine, QueueFact } from './postfix-line';
import { programOf } from './program-of';

const ABOUT_QUEUE_ID = new RegExp(`^${QUEUE_ID}: `);
const BEFORE_QUEUE = /^(?:NOQUEUE|proxy-reject): /;
const CLIENT = /^client=([^\s[]*\[([^\s\]]*)\])(?::\d+)?/;
const LOGIN =
  /^, sasl_method=[^\s,]*, sasl_username=(.+?)(?:, (?:sasl_sender|orig_queue_id|orig_client)=|$)/;
const PROXIED = /^(?:, orig_queue_id=\w+)?, orig_client=[^\s[]*\[([^\s\]]{1,64})\]/;
const CONTINUES = new RegExp(String.raw`\borig_(?:queue_)?id=(${QUEUE_ID})(?:,|$)`);
const ACTIVATED = new RegExp(String.raw`^from=${ADDRESS}, size=(\d{1,9}), nrcpt=\d+`);
const EXPIRED = /^from=<.*>, status=(?:force-)?expired\b/;
const NOTIFIED = new RegExp(`^(?:sender|postmaster) [a-z -]+ notification: (${QUEUE_ID})$`);

/**
 * Lines that should have been one of the facts below. Postfix says much else about a queue id (a
 * failed first MX, a rewritten header, TLS), and none of it is an outcome.
 */
const MALFORMED = /^(?:to|from|client|uid)=|^\S+, relay=/;

export function parseLine({ tag, message }: SyslogLine): PostfixLine | Dismissal {
  if (!tag) return /\bpostfix\b/.test(message) ? 'not-understood' : 'foreign';
  const program = programOf(tag);
  if (typeof program === 'string') return parseFilterLine(tag, message) ?? program;

  if (!ABOUT_QUEUE_ID.test(message)) {
    if (!BEFORE_QUEUE.test(message))
      return message.includes(', status=') ? 'not-understood' : 'ignored';
    const action = parseAction(message.replace(/^NOQUEUE: /, ''));
    const { service } = program;
    if (action?.hold?.recipient) return { type: 'early-hold', service, hold: action.hold };
    return action?.turnedAway ? { type: 'refused', service, refusal: action.refusal } : 'ignored';
  }

  const { instance, service, daemon } = program;
  const queueId = message.slice(0, message.indexOf(':'));
  const body = message.slice(queueId.length + 2);
  const fact = parseFact(body, daemon);
  if (fact === 'probe') return 'ignored';
  if (!fact) return MALFORMED.test(body) ? 'not-understood' : 'ignored';
  return { type: 'queue', instance, service, daemon, queueId, fact, at: NaN, isRepeat: false };
}

function parseFact(body: string, daemon: string): QueueFact | 'probe' | undefined {
  if (body === 'removed') return { kind: daemon === 'postsuper' ? 'deleted' : 'removed' };
  switch (body.slice(0, body.indexOf('=') + 1)) {
    case 'to=':
      return parseAttempt(body);
    case 'from=':
      return parseFrom(body);
    case 'message-id=':
      return { kind: 'message-id', messageId: messageIdOf(body) };
    case 'client=':
    case 'uid=':
      return parseArrival(body);
  }

  if (body === 'placed on hold') return { kind: 'held' };
  if (body === 'released from hold' || body === 'requeued') return { kind: 'released' };
  const noticeId = NOTIFIED.exec(body)?.[1];
  if (noticeId) return { kind: 'notified', noticeId };

  const { refusal, hold, subject, header, turnedAway } = parseAction(body) ?? {};
  if (refusal ?? hold) return refusal ?? hold;
  if (subject !== undefined) return { kind: 'subject', subject, turnedAway, header };
  if (header) return { kind: 'header', header };
  return turnedAway && { kind: 'turned-away', turnedAway };
}

function parseFrom(body: string): QueueFact | undefined {
  const match = ACTIVATED.exec(body);
  if (!match) return EXPIRED.test(body) ? { kind: 'expired' } : undefined;
  const sender = storableText(match[1] ?? '', MAX_ADDRESS_LENGTH);
  return { kind: 'activated', sender, size: Number(match[2]) };
}

function parseArrival(body: string): QueueFact | undefined {
  const match = CLIENT.exec(body);
  if (!match && !/^uid=\d/.test(body)) return undefined;
  const rest = match ? body.slice(match[0].length) : '';
  return {
    kind: 'opened',
    client: storableText(match?.[1] ?? 'sendmail', 512),
    isLocal: !match || isThisMachine(match[2]),
    continues: CONTINUES.exec(body)?.[1],
    login: rest ? labelOf(LOGIN.exec(rest)?.[1]) : undefined,
    proxied: rest ? labelOf(PROXIED.exec(rest)?.[1]) : undefined,
  };
}

function messageIdOf(body: string): string {
  const value = body.slice('message-id='.length);
  return storableText((/<([^>]*)/.exec(value)?.[1] ?? value).trim(), 998);
}
