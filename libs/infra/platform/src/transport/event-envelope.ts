import {
  EMAIL_EVENT_TYPES,
  emailEventSchema,
  idPattern,
  MAX_ADDRESS_LENGTH,
  type EmailEvent,
  type EmailEventType,
} from '@mailtrail/events';
import { checkRecord, parseJsonRecord, type StreamRecord } from '@mailtrail/stream';
import { z } from 'zod';

/** An event that has been checked only far enough to tell whether it is of interest. Most are not. */
export interface EventEnvelope {
  type: EmailEventType;
  workspace_id: string;
  recipient: string;
  /** Throws if the rest is no valid event. */
  open(): EmailEvent;
}

const headSchema = z.compile(
  z.object({
    type: z.enum(EMAIL_EVENT_TYPES),
    workspace_id: z.string().regex(idPattern('ws'), 'expected an id that starts with ws_'),
    recipient: z.string().max(MAX_ADDRESS_LENGTH),
  }),
);
const eventSchema = z.compile(emailEventSchema);

export function decodeEnvelope({ value }: StreamRecord): EventEnvelope {
  const json = parseJsonRecord(value);
  const { type, workspace_id, recipient } = checkRecord(headSchema, json);
  return { type, workspace_id, recipient, open: () => checkRecord(eventSchema, json) };
}
