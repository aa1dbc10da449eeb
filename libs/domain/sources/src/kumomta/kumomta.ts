import { invalid } from '../json/json-format';
import { isRecord, NotUnderstood, type JsonRecord } from '../json/parse-record';
import { labelOf } from '../records/header-values';
import { recordFormat } from '../records/record-format';
import type { Refused, ServerRecord, Step } from '../records/server-record';
import { logRecordSchema, timeOf, type KumoRecord } from './log-record';
import { replyOf } from './reply-of';
import { bounceOf, feedbackOf } from './report-of';
import { stepOf } from './step-of';
import { awaitsTransfer } from './transfer-of';

type Read = (record: KumoRecord) => ServerRecord | 'ignored' | NotUnderstood;

/** The type decides, whatever the code: policy can bounce on a 4xx reply and retry on a 5xx one. */
const READERS = new Map<unknown, Read>([
  ['Reception', step('received')],
  ['Delivery', step('delivered')],
  ['TransientFailure', step('deferred')],
  ['Bounce', step('bounced')],
  ['AdminBounce', step('bounced', { isByOperator: true })],
  ['Expiration', step('expired')],
  ['XferOut', step('handed-on')],
  ['XferIn', step('received')],
  ['OOB', bounceOf],
  ['Feedback', feedbackOf],
  ['Rejection', refusalOf],
]);

/** These move a message between queues, with no attempt at delivery. */
const MOVES = new Set<unknown>(['Delay', 'Delayed', 'AdminRebind', 'DeferredInjectionRebind']);

export const kumomta = recordFormat<ServerRecord>({
  name: 'kumomta',
  recognises: ({ type, response }) => (READERS.has(type) || MOVES.has(type)) && isRecord(response),
  hostOf: ({ nodeid }) => labelOf(nodeid, 255),
  parse,
  prepare: () => Promise.resolve((record) => record),
});

function parse(record: JsonRecord): ReturnType<Read> {
  if (MOVES.has(record.type)) return 'ignored';
  const read = READERS.get(record.type);
  if (!read) return new NotUnderstood('type: not one of the types that KumoMTA logs');
  const { data, error } = logRecordSchema.safeParse(record);
  return data ? read(data) : invalid(error);
}

function step(stage: Step['stage'], { isByOperator = false } = {}): Read {
  return (record) => {
    // Reports have no sender, and log hooks and deferred injections travel as messages too.
    // A transfer that must wait is no attempt at delivery, but a message can end while it does.
    const isInternal = awaitsTransfer(record)
      ? stage === 'deferred'
      : record.queue?.endsWith('.kumomta.internal');
    if (record.sender === '' || record.reception_protocol === 'LogRecord' || isInternal)
      return 'ignored';
    const read = stepOf(record, stage, isByOperator);
    return read.recipients.length > 0 ? read : new NotUnderstood('recipient: there is none');
  };
}

function refusalOf(record: KumoRecord): Refused {
  const recipient = labelOf(record.recipient[0]);
  const sender = labelOf(record.sender) ?? '';
  return {
    kind: 'refused',
    at: timeOf(record),
    host: labelOf(record.nodeid) ?? '',
    refusal:
      recipient && record.response.code >= 500
        ? { sender, recipient, text: replyOf(record).text }
        : undefined,
  };
}
