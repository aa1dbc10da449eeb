import type { ReactNode } from 'react';
import type { BlockingRecord } from '../api/types';
import { useSession } from '../session/session';
import { Notice } from '../ui/notice';
import { Table } from '../ui/table';
import { AddressChanges } from './address-changes';
import { isDomain } from './record';
import { recordColumns } from './record-columns';
import { blockedBy, holdingFor, keyOf, subaccountsIn } from './standing';

const COLUMNS = recordColumns('Record', ({ email }) => (
  <strong>{isDomain(email) ? "Its domain's record" : 'Its own record'}</strong>
));

const VERDICTS = {
  all: 'This address is suppressed. All mail to it is blocked.',
  non_transactional:
    'This address is suppressed for marketing mail. Transactional mail can be sent to it.',
};

interface Props {
  address: string;
  /** All the records that cover it. */
  suppressions: BlockingRecord[];
}

/** Whether mail may go to an address, the records that stand in its way, and who has changed them. */
export function AddressSuppressions(props: Props): ReactNode {
  return (
    <>
      <Records {...props} />
      <AddressChanges address={props.address} />
    </>
  );
}

function Records({ address, suppressions }: Props): ReactNode {
  const blocked = blockedBy(holdingFor(suppressions, useSession().caller.subaccount_id));
  if (suppressions.length === 0) {
    return (
      <Notice tone="plain" role="status">
        This address is not suppressed. Mail can be sent to it.
      </Notice>
    );
  }
  return (
    <div className="card">
      <Notice tone={blocked === 'all' ? 'bad' : 'wait'} role="status">
        {blocked
          ? VERDICTS[blocked]
          : `This address is suppressed only for ${subaccountsIn(suppressions)}. Other mail can be sent to it.`}
      </Notice>
      <Table
        label={`Suppressions of ${address}`}
        columns={COLUMNS}
        keyOf={keyOf}
        rows={suppressions}
      />
    </div>
  );
}
