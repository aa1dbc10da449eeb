import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { List } from '../../api/queries';
import type { Message } from '../../api/types';
import { path } from '../../api/url';
import { count } from '../../text/format';
import { ListTable, type Column } from '../../ui/table';
import { Line, Time } from '../../ui/text';
import { Badges } from './badges';
import { recipientCount } from './message-counts';
import { titleOf } from './message-facts';
import { messageLooks } from './status-look';

const COLUMNS: Column<Message>[] = [
  { label: 'Status', cell: (message) => <Badges looks={messageLooks(message)} /> },
  {
    label: 'Subject and sender',
    kind: 'main',
    cell: (message) => (
      <>
        <Link className="row-link" to={path`/messages/${message.id}`}>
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
  {
    label: 'Accepted',
    cell: ({ status, created_at, scheduled_at }) => (
      <>
        <Time at={created_at} />
        {status === 'scheduled' && scheduled_at && (
          <small>
            Due <Time at={scheduled_at} />
          </small>
        )}
      </>
    ),
  },
];

interface MessageListProps {
  label: string;
  list: List<Message>;
  empty: ReactNode;
}

export function MessageList(props: MessageListProps): ReactNode {
  return <ListTable {...props} columns={COLUMNS} keyOf={({ id }) => id} />;
}
