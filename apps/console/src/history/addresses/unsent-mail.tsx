import type { ReactNode } from 'react';
import { useList } from '../../api/queries';
import type { MessagePage } from '../../api/types';
import { Section } from '../../ui/page';
import { MessageList } from '../messages/message-list';

const TITLES = {
  scheduled: 'Scheduled',
  accepted: 'About to be sent',
  canceled: 'Cancelled before it was sent',
} as const;

/** A send has no recipients in history until it is under way, so no search finds it. */
export function UnsentMail({ address }: { address: string }): ReactNode {
  return Object.entries(TITLES).map(([status, title]) => (
    <Sends key={status} to={address} status={status} title={title} />
  ));
}

function Sends({ title, ...filter }: { title: string; to: string; status: string }): ReactNode {
  const list = useList<MessagePage>('/v1/email/messages', { ...filter, limit: 10 });
  // Mail from a log can be just accepted too, but only a send lists its attachments.
  if (!list.error && !list.data?.some(({ attachments }) => attachments)) return null;
  return (
    <Section title={title}>
      <MessageList label={title} list={list} empty={null} />
    </Section>
  );
}
