import type { ReactNode } from 'react';
import type { BlockingRecord } from '../api/types';
import { Badge } from '../ui/badge';
import type { Column } from '../ui/table';
import { Time } from '../ui/text';
import { REASONS } from './reasons';
import { Terms, Why } from './record';
import { RemoveSuppression } from './remove-suppression';

/** The columns of a table of records. The main one has this label, and calls each by `nameOf`. */
export function recordColumns(
  label: string,
  nameOf: (record: BlockingRecord) => ReactNode,
): Column<BlockingRecord>[] {
  return [
    { label: 'Reason', cell: ({ reason }) => <Badge look={REASONS[reason].look} /> },
    {
      label,
      kind: 'main',
      cell: (record) => (
        <>
          {nameOf(record)}
          <small>
            <Terms record={record} />
          </small>
        </>
      ),
    },
    { label: 'Why', kind: 'text', cell: (record) => <Why record={record} /> },
    { label: 'Since', cell: ({ created_at }) => created_at && <Time at={created_at} /> },
    { label: 'Actions', kind: 'actions', cell: (record) => <RemoveSuppression record={record} /> },
  ];
}
