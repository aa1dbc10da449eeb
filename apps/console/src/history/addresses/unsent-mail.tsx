import type { ReactNode } from 'react';
import { useList } from '../../api/queries';
import type { MessagePage } from '../../api/types';
import { Notice } from '../../ui/notice';
import { MessageList } from '../messages/message-list';

const TITLES = {
  scheduled: 'Scheduled',
  accepted: 'Queued',
  canceled: 'Cancelled',
} as const;

/** A send has no recipients in history until it is under way, so no search finds it. */
export function UnsentMail({ address }: { address: string }): ReactNode {
  return Object.entries(TITLES).map(([status, title]) => (
    <Sends key={status} to={address} status={status} title={title} />
  ));
}

function Sends({ title, ...filter }: { title: string; to: string; status: string }): ReactNode {
  const list = useList<MessagePage>('/v1/email/messages', { ...filter, limit: 10 });
  if (list.error && !list.data) {
    return (
      <Notice tone="wait" role="status">
        {title} mail to this address could not be looked up. {list.error.message}
      </Notice>
    );
  }
  // Mail from a log can be just accepted too, but only a send lists its attachments.
  const hasSend = list.data?.some(({ attachments }) => attachments);
  return hasSend && <MessageList label={title} list={list} empty={null} />;
}
