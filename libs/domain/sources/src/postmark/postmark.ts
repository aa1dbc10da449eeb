import type { Category } from '@mailtrail/events';
import { invalid } from '../json/json-format';
import { NotUnderstood } from '../json/parse-record';
import { providerFormat } from '../provider/provider-format';
import { eventSchema } from './postmark-event';
import { whatHappened } from './what-happened';

/** The streams that every server starts with. The id of any other does not tell its kind. */
const CATEGORIES = new Map<string | undefined, Category>([
  ['outbound', 'transactional'],
  ['broadcast', 'marketing'],
]);

/** Stands in a record that belongs to no message. */
const NO_ID = '00000000-0000-0000-0000-000000000000';

export const postmark = providerFormat({
  name: 'postmark',

  recognises: (record) => typeof record.RecordType === 'string',

  read(record, classify) {
    const { data: event, error } = eventSchema.safeParse(record);
    if (error) return invalid(error);
    const happening = whatHappened(event, classify);
    if (happening === 'ignored' || happening instanceof NotUnderstood) return happening;

    const messageId = event.MessageID === NO_ID ? undefined : event.MessageID;
    return [
      {
        ...happening,
        messageId,
        message: {
          from: event.From,
          subject: event.Subject,
          category: CATEGORIES.get(event.MessageStream),
          tags: event.Tag,
          metadata: event.Metadata,
          labels: {
            header_from: event.From,
            source_message_id: messageId,
            subaccount_id: event.ServerID ?? event.ServerId,
          },
        },
        at: event.DeliveredAt ?? event.BouncedAt ?? event.ReceivedAt ?? event.ChangedAt,
        recipient: event.Recipient ?? event.Email,
      },
    ];
  },
});
