import type { RecipientRole } from '@mailtrail/events';
import { invalid } from '../json/json-format';
import { isRecord } from '../json/parse-record';
import { providerFormat } from '../provider/provider-format';
import type { Sighting } from '../provider/sighting';
import { unknownKind } from '../provider/unknown-kind';
import { eventSchema, type SparkPostEvent } from './sparkpost-event';
import { whatHappened } from './what-happened';

/** Inbound mail, SMS, news of A/B tests and uploads, and the double of a first `click`. */
const OTHER_TYPES = /^(?:relay_|sms_|ab_test_|(?:success|error|initial_click)$)/;
const OTHER_CHANNELS = ['smpp', 'apn', 'gcm'];
const ROLES = new Map<string | undefined, RecipientRole>([
  ['cc', 'cc'],
  ['bcc', 'bcc'],
  ['archive', 'bcc'],
]);

export const sparkpost = providerFormat({
  name: 'sparkpost',

  // Webhooks wrap each event in `msys`, and the Events API does not.
  recognises: (record) => isRecord(record.msys) || ('type' in record && 'rcpt_to' in record),

  read(record, classify) {
    const [payload] = isRecord(record.msys) ? Object.values(record.msys) : [record];
    if (payload === undefined || (isRecord(record.msys) && 'relay_message' in record.msys)) {
      return 'ignored';
    }
    const { data: event, error } = eventSchema.safeParse(payload);
    if (error) return invalid(error);
    if (OTHER_TYPES.test(event.type) || OTHER_CHANNELS.includes(event.delv_method ?? '')) {
      return 'ignored';
    }

    const happening = whatHappened(event, classify);
    if (!happening) return unknownKind('type', event.type);
    const { mailbox_provider, mailbox_provider_region, transmission_id } = event;
    return [
      {
        ...happening,
        detail: { ...happening.detail, mailbox_provider, mailbox_provider_region },
        messageId: event.message_id,
        aliases: transmission_id ? [transmission_id] : [],
        message: messageOf(event),
        sentAt: event.injection_time,
        at: event.timestamp,
        recipient: event.raw_rcpt_to ?? event.rcpt_to,
        role: ROLES.get(event.rcpt_type),
      },
    ];
  },

  // Bytes 3 to 6 of 10 are seconds, lowest first.
  timeIn: (id) =>
    /^[\da-f]{20}$/.test(id) ? Buffer.from(id, 'hex').readUInt32LE(2) * 1000 : undefined,
});

function messageOf(event: SparkPostEvent): Sighting['message'] {
  return {
    // The envelope's sender is SparkPost's own bounce address.
    from: event.friendly_from,
    subject: event.subject,
    category: event.transactional ? 'transactional' : undefined,
    size_bytes: event.msg_size,
    tags: event.rcpt_tags,
    metadata: event.rcpt_meta,
    labels: {
      header_from: event.friendly_from,
      source_message_id: event.message_id,
      transmission_id: event.transmission_id,
      campaign_id: event.campaign_id,
      template_id: event.template_id,
      template_version: event.template_version,
      ip_pool: event.ip_pool,
      subaccount_id: event.subaccount_id,
      ab_test_id: event.ab_test_id,
      ab_test_version: event.ab_test_version,
    },
  };
}
