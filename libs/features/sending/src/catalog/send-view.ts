import { countColumns, messageSchema, type Message } from '@mailtrail/history';
import { noRecipients } from '@mailtrail/lifecycle';
import { z } from 'zod';
import { recipientsOf, type Send } from '../rules/send';

const mailboxes = z.array(z.object({ email: z.string(), name: z.string().optional() }));

/** A message, with what only a send through the API has. */
export const messageViewSchema = messageSchema.extend({
  from: messageSchema.shape.from.extend({ name: z.string().optional() }),
  to: mailboxes,
  cc: mailboxes,
  bcc: mailboxes,
  reply_to: mailboxes.optional(),
  scheduled_at: z.iso.datetime().optional(),
  attachments: z
    .array(
      z.object({
        filename: z.string(),
        content_type: z.string().optional(),
        content_id: z.string().optional(),
        inline: z.boolean(),
        size: z.int(),
      }),
    )
    .optional(),
});

export type MessageView = z.output<typeof messageViewSchema>;

/** A send's status until it has a timeline. */
export type QueueStatus = 'scheduled' | 'canceled' | 'accepted';

/** What was asked for, together with what has come of it if the projector has got that far. */
export function sendView(send: Send, status: QueueStatus, timeline?: Message): MessageView {
  const { id, from, to, cc, bcc, reply_to, subject, category, tags, metadata = {} } = send;
  const { track_opens, track_clicks, created_at, scheduled_at, message_id_header } = send;
  return {
    id,
    from,
    to,
    cc,
    bcc,
    reply_to,
    subject,
    category,
    ...progressOf(send, status, timeline),
    tags,
    metadata,
    labels: { ...timeline?.labels, ...send.labels, header_from: from.email },
    attachments: send.attachments.map((file) => ({ ...file, inline: 'content_id' in file })),
    track_opens,
    track_clicks,
    created_at,
    scheduled_at,
    message_id_header,
  };
}

type Progress = Omit<Message, keyof Send>;

function progressOf(send: Send, status: QueueStatus, timeline?: Message): Progress {
  if (timeline) {
    const progress = Object.entries(timeline).filter(([field]) => !(field in send));
    return Object.fromEntries(progress) as Progress;
  }
  const accepted = status === 'accepted' ? recipientsOf(send).length : 0;
  return {
    status,
    ...countColumns({ ...noRecipients(), accepted }),
    bounced_later_count: 0,
    open_count: 0,
    click_count: 0,
    delivered_at: null,
    processing_latency_ms: null,
    delivery_latency_ms: null,
    total_latency_ms: null,
    host: null,
    queue_ids: [],
    size_bytes: null,
  };
}
