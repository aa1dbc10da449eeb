import type { ReactNode } from 'react';
import type { Message } from '../../api/types';
import { size } from '../../text/format';
import { Copyable } from '../../ui/copy';
import { Facts } from '../../ui/page';
import { Time } from '../../ui/text';
import { SubaccountLink } from '../subaccount-link';

/** Many servers log no subject. */
export function titleOf({ subject, queue_ids: [queueId] }: Message): string {
  return subject.trim() || (queueId ? `Message ${queueId}` : 'Message with no known subject');
}

export function MessageFacts({ message }: { message: Message }): ReactNode {
  const { labels, metadata, tags, attachments = [], queue_ids: queueIds } = message;
  const lines = (texts: string[]): ReactNode =>
    texts.length > 0 && texts.map((text, index) => <div key={index}>{text}</div>);
  return (
    <Facts
      facts={{
        From: message.from.email || 'The null sender, or not known',
        'From header': labels.header_from !== message.from.email && labels.header_from,
        'Reply to': lines(message.reply_to?.map(({ email }) => email) ?? []),
        'Scheduled for': message.scheduled_at && <Time at={message.scheduled_at} />,
        'Message-ID': message.message_id_header && (
          <Copyable label="Message-ID" text={message.message_id_header} />
        ),
        [queueIds.length > 1 ? 'Queue ids' : 'Queue id']:
          queueIds.length > 0 &&
          queueIds.map((id) => <Copyable key={id} label={`queue id ${id}`} text={id} />),
        'Email id': <Copyable label="email id" text={message.id} />,
        "The source's id": labels.source_message_id && (
          <Copyable label="source's id" text={labels.source_message_id} />
        ),
        Server: message.host,
        Size: message.size_bytes !== null && size(message.size_bytes),
        Subaccount: labels.subaccount_id && <SubaccountLink id={labels.subaccount_id} />,
        Category: message.category,
        Campaign: labels.campaign_id,
        Template: labels.template_id,
        'IP pool': labels.ip_pool,
        Attachments: lines(attachments.map((file) => `${file.filename} (${size(file.size)})`)),
        Tags: lines(tags.map(({ name, value }) => (value ? `${name}: ${value}` : name))),
        Metadata: Object.keys(metadata).length > 0 && (
          <pre className="words">{JSON.stringify(metadata, null, 2)}</pre>
        ),
      }}
    />
  );
}
