import { Clock } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { LIVE, useList } from '../api/queries';
import { post } from '../api/request';
import type { CancelAnswer, ItemOf, PendingPage } from '../api/types';
import { plural } from '../text/format';
import { FormAction } from '../ui/action';
import { Badge, type Look } from '../ui/badge';
import { Empty } from '../ui/states';
import { ListTable, type Column } from '../ui/table';
import { Line, Time } from '../ui/text';

type Pending = ItemOf<PendingPage>;

const CLASSES: Record<Pending['sendClass'], Look> = {
  cold_first_contact: ['First contact', 'plain'],
  cold_followup: ['Follow-up', 'plain'],
  warm: ['Answer', 'info'],
};

export function Queue({ url }: { url: string }): ReactNode {
  const pending = useList<PendingPage>(`${url}/pending`, {}, LIVE);
  const cancel = async (pendingId: string): Promise<string> => {
    const { cancelled } = await post<CancelAnswer>(`${url}/pending/cancel`, {
      pendingIds: [pendingId],
    });
    return cancelled > 0 ? 'The mail will not be sent.' : 'Too late: it has left the queue.';
  };

  const columns: Column<Pending>[] = [
    { label: 'Kind', cell: ({ sendClass }) => <Badge look={CLASSES[sendClass]} /> },
    {
      label: 'To',
      kind: 'main',
      cell: ({ convId, recipient }) => (
        <Link className="row-link" to={convId}>
          <Line text={recipient} />
        </Link>
      ),
    },
    {
      label: 'Subject',
      kind: 'text',
      cell: ({ subject, attempts, lastError }) => (
        <>
          <Line text={subject} />
          {lastError && (
            <small>
              <Line text={`${plural(attempts, 'attempt')}: ${lastError}`} />
            </small>
          )}
        </>
      ),
    },
    { label: 'Goes at about', cell: ({ dispatchAt }) => <Time at={dispatchAt} /> },
    {
      label: 'Actions',
      kind: 'actions',
      cell: ({ pendingId, recipient }) => (
        <FormAction
          label="Withdraw"
          aria-label={`Withdraw the mail to ${recipient}`}
          kind="quiet"
          needs="send"
          title={`Withdraw the mail to ${recipient}?`}
          submit="Withdraw"
          isDangerous
          run={() => cancel(pendingId)}
        >
          <p>It is taken out of the queue, and cannot be put back.</p>
        </FormAction>
      ),
    },
  ];
  return (
    <ListTable
      label="Queue"
      list={pending}
      columns={columns}
      keyOf={({ pendingId }) => pendingId}
      empty={<Empty icon={Clock} title="No mail is waiting" />}
    />
  );
}
