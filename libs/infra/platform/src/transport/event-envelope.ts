import {
  EMAIL_EVENT_TYPES,
  emailEventSchema,
  type EmailEvent,
  type EmailEventType,
} from '@mailtrail/events';
import type { LogRecord } from '@mailtrail/stream';
import { decodeJson } from './consume';

/** An event that has been read only far enough to tell whether it is of interest. Most are not. */
export interface EventEnvelope {
  type: EmailEventType;
  workspace_id: string;
  /** Throws if the rest is no valid event. */
  open(): EmailEvent;
}

/** How the projector begins an event. A record that begins otherwise is read whole. */
const HEAD = /^\{"id":"\w+","type":"([\w.]+)","workspace_id":"(ws_\w{26})"/;
const HEAD_BYTES = 160;

const decode = decodeJson(emailEventSchema);

export function decodeEnvelope(record: LogRecord): EventEnvelope {
  const [, name, workspace_id] = HEAD.exec(record.value.toString('latin1', 0, HEAD_BYTES)) ?? [];
  const type = EMAIL_EVENT_TYPES.find((known) => known === name);
  if (type && workspace_id) return { type, workspace_id, open: () => decode(record) };
  const event = decode(record);
  return { type: event.type, workspace_id: event.workspace_id, open: () => event };
}
