import { z } from 'zod';

/** Up to the end of the year 9999. */
const seconds = z.number().min(0).max(253_402_300_799);
/** A tool that has passed the record on may have written a space for the `T`. */
const instant = z
  .string()
  .transform((time) => time.replace(' ', 'T'))
  .pipe(z.iso.datetime({ offset: true }));
const text = z.string().nullish();
const fields = z.record(z.string(), z.unknown()).nullish();

/** The part of a KumoMTA log record that is read. */
export const logRecordSchema = z.object({
  id: z.string().max(128),
  sender: z.string(),
  recipient: z.union([z.string().transform((one) => [one]), z.array(z.string())]),
  queue: text,
  size: z.uint32().nullish().catch(undefined),
  response: z.object({
    code: z.int(),
    enhanced_code: z.object({ class: z.int(), subject: z.int(), detail: z.int() }).nullish(),
    content: text,
    command: text,
  }),
  peer_address: z.object({ name: text, addr: text }).nullish(),
  source_address: z.object({ address: text }).nullish(),
  timestamp: seconds,
  event_time: instant.nullish(),
  created: seconds,
  num_attempts: z.int().nullish(),
  egress_pool: text,
  provider_name: text,
  reception_protocol: text,
  nodeid: text,
  meta: fields,
  headers: fields,
  feedback_report: z
    .object({
      feedback_type: text,
      original_mail_from: text,
      // KumoMTA spells it so.
      original_rcpto_to: z.array(z.string()).nullish(),
      original_message: text,
      supplemental_trace: fields,
    })
    .nullish(),
});

export type KumoRecord = z.infer<typeof logRecordSchema>;

export function timeOf({ event_time, timestamp }: KumoRecord): number {
  return event_time ? Math.max(0, Date.parse(event_time)) : Math.floor(timestamp * 1000);
}
