import type { Category, MessageStatus } from '@mailtrail/events';

export interface MessageFilter {
  /** Only the messages with these ids. */
  ids?: string[];
  created_after?: string;
  created_before?: string;
  status?: MessageStatus;
  category?: Category;
  /** Each is `name` or `name:value`, and all must match. */
  tag?: string[];
  subaccount_id?: string;
  to?: string;
  from?: string;
  message_id_header?: string;
  queue_id?: string;
}

/** A filter's Message-ID and tags, in the form in which they are stored. */
export function storedForms(filter: MessageFilter): { header?: string; tags?: string } {
  const tags = filter.tag?.map(nameAndValue);
  return {
    header: filter.message_id_header?.replace(/^<(.*)>$/s, '$1'),
    tags: tags && JSON.stringify(tags),
  };
}

/** Of `name` or `name:value`. */
export function nameAndValue(text: string): { name: string; value?: string } {
  const [name = '', ...value] = text.split(':');
  return { name, value: value.length > 0 ? value.join(':') : undefined };
}
