import {
  CATEGORIES,
  EMAIL_EVENT_TYPES,
  idPattern,
  MESSAGE_STATUSES,
  RECIPIENT_STATUSES,
} from '@mailtrail/events';
import { eventSchema, recipientSchema } from '@mailtrail/history';
import { messageViewSchema } from '@mailtrail/sending';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { pageOf, pageQuery } from '../../http/paging';
import { searchText, timestamp } from '../../http/validation';
import { labelFilter, subaccountFilter } from '../groups';

export class MessageQuery extends createZodDto(
  pageQuery({
    created_after: timestamp.optional().describe('Inclusive.'),
    created_before: timestamp.optional().describe('Exclusive.'),
    status: z.enum(MESSAGE_STATUSES).optional(),
    category: z.enum(CATEGORIES).optional(),
    tag: labelFilter,
    subaccount_id: subaccountFilter,
    to: searchText.optional(),
    from: searchText.optional(),
    message_id_header: searchText.optional(),
    queue_id: searchText.optional(),
  }),
) {}
export class RecipientQuery extends createZodDto(
  pageQuery({
    recipient: searchText.optional().describe('An address.'),
    status: z.enum(RECIPIENT_STATUSES).optional(),
  }),
) {}
export class EventQuery extends createZodDto(
  pageQuery({
    type: z.enum(EMAIL_EVENT_TYPES).optional(),
    recipient_id: z
      .string()
      .regex(idPattern('er'), 'expected an id that starts with er_')
      .optional(),
  }),
) {}

export class Message extends createZodDto(messageViewSchema) {}
export class MessagePage extends createZodDto(pageOf(messageViewSchema)) {}
export class RecipientPage extends createZodDto(pageOf(recipientSchema)) {}
export class EventPage extends createZodDto(pageOf(eventSchema)) {}
