import { Mail } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useList } from '../../api/queries';
import type { Message, MessagePage } from '../../api/types';
import { count } from '../../text/format';
import { keyIn, labelsOf } from '../../text/tables';
import { Badge } from '../../ui/badge';
import { Select } from '../../ui/form';
import { Page } from '../../ui/page';
import { Empty } from '../../ui/states';
import { ListTable, type Column } from '../../ui/table';
import { Line, Time } from '../../ui/text';
import { useUrlState } from '../../ui/url-state';
import { STATUSES } from './looks';
import { recipientCount, titleOf } from './message-facts';

const CATEGORIES: Record<Message['category'], string> = {
  transactional: 'Transactional',
  marketing: 'Marketing',
};

const COLUMNS: Column<Message>[] = [
  { label: 'Status', cell: ({ status }) => <Badge look={STATUSES[status]} /> },
  {
    label: 'Subject and sender',
    kind: 'main',
    cell: (message) => (
      <>
        <Link className="row-link" to={message.id}>
          <Line text={titleOf(message)} />
        </Link>
        <small>
          <Line text={message.from.email || 'No sender'} />
        </small>
      </>
    ),
  },
  {
    label: 'To',
    kind: 'text',
    cell: (message) => {
      const [first] = [...message.to, ...message.cc, ...message.bcc];
      const others = recipientCount(message) - 1;
      return (
        <>
          <Line text={first?.email ?? ''} />
          {others > 0 && <small>and {count(others)} more</small>}
        </>
      );
    },
  },
  { label: 'Accepted', cell: ({ created_at }) => <Time at={created_at} /> },
];

export function MessagesPage(): ReactNode {
  const [params, change] = useUrlState();
  const status = keyIn(STATUSES, params.get('status'));
  const category = keyIn(CATEGORIES, params.get('category'));
  const messages = useList<MessagePage>('/v1/email/messages', { status, category });

  return (
    <Page
      title="Messages"
      about="Newest first, scheduled ones included."
      actions={
        <>
          <Select
            aria-label="Status"
            choices={{ '': 'Any status', ...Object.fromEntries(labelsOf(STATUSES)) }}
            value={status ?? ''}
            onChange={({ target }) => change({ status: target.value })}
          />
          <Select
            aria-label="Category"
            choices={{ '': 'Any category', ...CATEGORIES }}
            value={category ?? ''}
            onChange={({ target }) => change({ category: target.value })}
          />
        </>
      }
    >
      <ListTable
        label="Messages"
        list={messages}
        columns={COLUMNS}
        keyOf={({ id }) => id}
        empty={
          (status ?? category) ? (
            <Empty icon={Mail} title="No message passes these filters" />
          ) : (
            <Empty icon={Mail} title="No messages yet">
              <p>
                They appear once a log or a provider is one of your{' '}
                <Link to="/sources">sources</Link>.
              </p>
            </Empty>
          )
        }
      />
    </Page>
  );
}
