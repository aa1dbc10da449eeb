import { Upload } from 'lucide-react';
import type { ReactNode } from 'react';
import { LIVE, useList } from '../api/queries';
import { post } from '../api/request';
import type { SuppressionImport, SuppressionImportPage } from '../api/types';
import { FormAction } from '../ui/action';
import { Badge, type Look } from '../ui/badge';
import { Empty } from '../ui/states';
import { ListTable, type Column } from '../ui/table';
import { Line, Time } from '../ui/text';
import { formatName, importOutcome, undoOutcome } from './import-wording';

const IMPORTS = '/v1/email/suppressions/imports';

const LOOKS: Record<SuppressionImport['status'], Look> = {
  imported: ['Imported', 'good'],
  undoing: ['Being undone', 'wait'],
  undone: ['Undone', 'plain'],
};

const nameOf = ({ name }: SuppressionImport): string => name ?? 'A file with no name';

const COLUMNS: Column<SuppressionImport>[] = [
  { label: 'Status', cell: ({ status }) => <Badge look={LOOKS[status]} /> },
  {
    label: 'File',
    kind: 'main',
    cell: (each) => (
      <>
        <strong>
          <Line text={nameOf(each)} />
        </strong>
        <small>{formatName(each.format)}</small>
      </>
    ),
  },
  {
    label: 'What it did',
    kind: 'text',
    cell: (each) => (
      <>
        {importOutcome(each)}
        {each.status !== 'imported' && <small>{undoOutcome(each)}</small>}
      </>
    ),
  },
  { label: 'When', cell: ({ created_at }) => <Time at={created_at} /> },
  {
    label: 'Actions',
    kind: 'actions',
    cell: (each) => each.status === 'imported' && <Undo of={each} />,
  },
];

export function RecentImports(): ReactNode {
  return (
    <>
      <ListTable
        label="Recent imports"
        list={useList<SuppressionImportPage>(IMPORTS, undefined, LIVE)}
        columns={COLUMNS}
        keyOf={({ id }) => id}
        empty={<Empty icon={Upload} title="No list has been imported lately" />}
      />
      <p className="muted">The latest 20 imports can be undone for 30 days.</p>
    </>
  );
}

function Undo({ of }: { of: SuppressionImport }): ReactNode {
  const name = `the import${of.name ? ` of ${of.name}` : ''}`;
  return (
    <FormAction
      label="Undo"
      aria-label={`Undo ${name}`}
      kind="quiet"
      needs="manage"
      title={`Undo ${name}?`}
      submit="Undo"
      isDangerous
      run={async () => undoOutcome(await post<SuppressionImport>(`${IMPORTS}/${of.id}/undo`))}
    >
      <p>
        The records that it added are removed, and those that it widened get their earlier terms
        back.
      </p>
      <p>
        A record stays if it was there before, or if a bounce, a complaint, an unsubscribe, a person
        or another import has called for it since.
      </p>
    </FormAction>
  );
}
