import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { FoundRecipient } from '../../api/types';
import { path, withQuery } from '../../api/url';
import { plural } from '../../text/format';
import { Loaded, More } from '../../ui/states';
import { Table, type Column } from '../../ui/table';
import { Line, Time } from '../../ui/text';
import { useWayHere } from '../../ui/way-back';
import { Badges } from '../messages/badges';
import { recipientLooks } from '../messages/status-look';
import { useOwnSubaccount } from '../own-subaccount';
import { SubaccountLink } from '../subaccount-link';
import type { FoundList } from './use-recipients';

const COLUMNS: Column<FoundRecipient>[] = [
  { label: 'Now', cell: (row) => <Badges looks={recipientLooks(row)} /> },
  {
    label: 'Recipient and subject',
    kind: 'main',
    cell: ({ email_id, recipient, original_recipient: alias, subject, sender }) => (
      <>
        <RowLink emailId={email_id} recipient={recipient} />
        {alias && alias !== recipient && <Note text={`Addressed to ${alias}`} />}
        <Note
          text={subject.trim() || (sender ? `From ${sender}` : 'No subject or sender is known')}
        />
      </>
    ),
  },
  {
    label: 'What happened',
    kind: 'text',
    cell: ({ cause, verdict: { reply }, deferral_count: deferrals }) => {
      // An earlier deferral may be why the row was found.
      const detail = [deferrals > 0 && plural(deferrals, 'deferral'), reply].filter(Boolean);
      return (
        <>
          <Line text={cause} />
          {detail.length > 0 && <Note text={detail.join(' · ')} />}
        </>
      );
    },
  },
  { label: 'Accepted', cell: ({ created_at }) => <Time at={created_at} /> },
];

const SUBACCOUNT: Column<FoundRecipient> = {
  label: 'Subaccount',
  kind: 'fact',
  cell: ({ labels: { subaccount_id: id } }) =>
    id && (
      <span className="clip subaccount" title={id}>
        <SubaccountLink id={id} />
      </span>
    ),
};

function RowLink({ emailId, recipient }: { emailId: string; recipient: string }): ReactNode {
  const to = withQuery(path`/messages/${emailId}`, { to: recipient });
  return (
    <Link className="row-link" to={to} state={useWayHere()}>
      <Line text={recipient} />
    </Link>
  );
}

function Note({ text }: { text: string }): ReactNode {
  return (
    <small>
      <Line text={text} />
    </small>
  );
}

export function RecipientList({ list, empty }: { list: FoundList; empty: ReactNode }): ReactNode {
  const isLimited = useOwnSubaccount() !== undefined;
  const tellsWhose = !isLimited && list.data?.rows.some(({ labels }) => labels.subaccount_id);
  const columns = tellsWhose ? [...COLUMNS, SUBACCOUNT] : COLUMNS;
  return (
    <div className="card">
      <Loaded query={list}>
        {({ rows }) =>
          rows.length > 0 ? (
            <Table label="Results" columns={columns} rows={rows} keyOf={({ id }) => id} />
          ) : (
            empty
          )
        }
      </Loaded>
      <More list={list} />
    </div>
  );
}
