import './address-changes.css';
import type { ReactNode } from 'react';
import { LIVE, useList } from '../api/queries';
import type { ItemOf, SuppressionHistory } from '../api/types';
import { keyIn } from '../text/tables';
import { Section } from '../ui/page';
import { ListTable, type Column } from '../ui/table';
import { Line, Time } from '../ui/text';
import { REASONS } from './reasons';
import { isDomain } from './record';

type Change = ItemOf<SuppressionHistory>;

const VERBS: Partial<Record<Change['action'], string>> = {
  'suppression.created': 'Added',
  'suppression.confirmed': 'Confirmed',
  'suppression.deleted': 'Removed',
};

function inWords({ action, subject, detail }: Change): string {
  const reason = keyIn(REASONS, String(detail.reason));
  const words = [
    VERBS[action],
    'the',
    reason && REASONS[reason].look[0].toLowerCase(),
    'record',
    isDomain(subject) && `of ${subject}`,
    typeof detail.subaccount_id === 'string' && `for ${detail.subaccount_id}`,
  ];
  return words.filter(Boolean).join(' ');
}

const COLUMNS: Column<Change>[] = [
  {
    label: 'Change',
    kind: 'main',
    cell: (change) => (
      <>
        <strong className="whole-text">{inWords(change)}</strong>
        <small>
          <Line text={`By ${change.actor_type === 'key' ? 'the key ' : ''}${change.actor}`} />
        </small>
      </>
    ),
  },
  {
    label: 'Note',
    kind: 'text',
    cell: ({ note }) => (
      <span className={note ? 'whole-text' : 'muted'} dir="auto">
        {note ?? 'No note'}
      </span>
    ),
  },
  { label: 'When', cell: ({ at }) => <Time at={at} /> },
];

/** Who has added or removed an address's records, and why. Most addresses have no such thing to show. */
export function AddressChanges({ address }: { address: string }): ReactNode {
  const list = useList<SuppressionHistory>(
    '/v1/email/suppressions/history',
    { email: address },
    LIVE,
  );
  if (!list.error && !list.data?.length) return null;
  const title = 'Changes to its suppressions';
  return (
    <Section title={title}>
      <ListTable label={title} list={list} columns={COLUMNS} keyOf={({ id }) => id} empty={null} />
    </Section>
  );
}
