import { Mail } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useList } from '../../api/queries';
import type { Message, MessagePage } from '../../api/types';
import { plural } from '../../text/format';
import { keyIn, labelsOf } from '../../text/tables';
import { Select } from '../../ui/fields';
import { Page } from '../../ui/page';
import { Empty } from '../../ui/states';
import { useUrlState } from '../../ui/url-state';
import { ExportCsv } from '../export-csv';
import { queryOf, type Criteria } from '../search/criteria';
import { CATEGORIES } from '../search/fields';
import { RecipientList } from '../search/recipient-list';
import type { State } from '../search/tabs';
import { RECIPIENTS, useRecipients } from '../search/use-recipients';
import { StillIndexing } from '../still-indexing';
import { WhereMailComesFrom } from '../where-mail-comes-from';
import { STATUSES } from './looks';
import { MessageList } from './message-list';

/**
 * A message has one status, which hides those of its recipients that fared otherwise. So for these,
 * the page lists the recipients. The other statuses are of whole messages.
 */
const OF_RECIPIENTS: Partial<Record<Message['status'], State>> = {
  bounced: 'bounced',
  rejected: 'rejected',
  complained: 'complained',
  deferred: 'deferred',
  delivered: 'delivered',
  processed: 'pending',
};

export function MessagesPage(): ReactNode {
  const [params, change] = useUrlState();
  const status = keyIn(STATUSES, params.get('status'));
  const category = keyIn(CATEGORIES, params.get('category'));
  const state = status && OF_RECIPIENTS[status];
  const criteria: Criteria = {
    show: state ?? 'all',
    filters: { category: category && [category] },
  };
  const recipients = useRecipients(criteria, { enabled: !!state });
  const messages = useList<MessagePage>(
    '/v1/email/messages',
    { status, category },
    { enabled: !state },
  );
  const total = state && recipients.data?.total;

  return (
    <Page
      title="Messages"
      about={
        <span role="status">
          {total !== undefined && `${plural(total, 'recipient')}. `}
          {state
            ? 'Each row is one recipient of one message, as it stands now.'
            : 'Newest first, scheduled ones included.'}
        </span>
      }
      actions={
        <>
          {!!total && (
            <ExportCsv name="recipients" path={RECIPIENTS} query={queryOf(criteria)} rows={total} />
          )}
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
      {state && recipients.data?.isIndexing && <StillIndexing />}
      {state ? (
        <RecipientList list={recipients} empty={<NonePasses />} />
      ) : (
        <MessageList
          label="Messages"
          list={messages}
          empty={(status ?? category) ? <NonePasses /> : <NoneYet />}
        />
      )}
    </Page>
  );
}

function NonePasses(): ReactNode {
  return (
    <Empty icon={Mail} title="No message passes these filters">
      <Link className="button" to="/messages">
        Clear the filters
      </Link>
    </Empty>
  );
}

function NoneYet(): ReactNode {
  return (
    <Empty icon={Mail} title="No messages yet">
      <p>
        <WhereMailComesFrom>They appear once a log or a provider is</WhereMailComesFrom>
      </p>
    </Empty>
  );
}
