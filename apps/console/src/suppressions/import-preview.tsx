import type { ReactNode } from 'react';
import type { ImportReport } from '../api/types';
import { count, plural } from '../text/format';
import { keysOf } from '../text/tables';
import { Badge } from '../ui/badge';
import { Notice } from '../ui/notice';
import { Facts } from '../ui/page';
import { Table, type Column } from '../ui/table';
import { Line } from '../ui/text';
import { formatName } from './import-wording';
import { REASONS } from './reasons';
import { Terms } from './record';

type Row = ImportReport['preview'][number];

const SHOWN_REFUSALS = 1000;
const EFFECTS: Record<Row['effect'], string> = {
  created: 'New',
  widened: 'Blocks more, or longer',
  unchanged: 'Listed already',
};

const COLUMNS: Column<Row>[] = [
  { label: 'Row', kind: 'fact', cell: ({ row }) => count(row) },
  {
    label: 'Address',
    kind: 'main',
    cell: (row) => (
      <>
        <strong>
          <Line text={row.email} />
        </strong>
        <small>
          <Terms record={row} />
        </small>
        {row.note && (
          <small>
            <Line text={`The file says: ${row.note}`} />
          </small>
        )}
      </>
    ),
  },
  { label: 'Reason', cell: ({ reason }) => <Badge look={REASONS[reason].look} /> },
  { label: 'Change', cell: ({ effect }) => EFFECTS[effect] },
];

/** How a file is read, and what its import would do. */
export function ImportPreview({ report }: { report: ImportReport }): ReactNode {
  const { format, accepted, reasons, unknown_reasons, forecast, preview } = report;
  const { created = 0, widened = 0 } = forecast ?? {};
  const unchanged = accepted - created - widened;
  const isAmbiguous =
    report.column === null && report.columns.filter((each) => each.has_addresses).length > 1;
  return (
    <>
      <Facts
        facts={{
          'Read as': formatName(format),
          'New records': count(created),
          'To block more, or longer': widened > 0 && count(widened),
          'Listed already, or twice': unchanged > 0 && count(unchanged),
          Reasons: keysOf(REASONS)
            .filter((reason) => reasons[reason] > 0)
            .map((reason) => `${REASONS[reason].look[0]} ${count(reasons[reason])}`)
            .join(', '),
        }}
      />
      {isAmbiguous && (
        <Notice tone="wait">
          Several columns have addresses. To read only one, choose it above.
        </Notice>
      )}
      {accepted === 0 && !isAmbiguous && <Notice tone="wait">No row can be imported.</Notice>}
      {unknown_reasons > 0 && (
        <p className="muted">
          The reason is in free text in {plural(unknown_reasons, 'row')}. That text is not kept, and
          you can choose their reason above.
        </p>
      )}
      <Refusals report={report} />
      {preview.length > 0 && (
        <div className="card">
          <Table
            label="Rows as they would be stored"
            columns={COLUMNS}
            rows={preview}
            keyOf={({ email, reason, subaccount_id }) => [reason, email, subaccount_id].join()}
          />
        </div>
      )}
      {accepted > preview.length && (
        <small>The table shows the first {plural(preview.length, 'record')}.</small>
      )}
    </>
  );
}

function Refusals({ report: { refused, refusals } }: { report: ImportReport }): ReactNode {
  if (refused === 0) return null;
  const shown = refusals.slice(0, SHOWN_REFUSALS);
  const label = `${plural(refused, 'row')} left out${refused > shown.length ? `, of which these are the first ${count(shown.length)}` : ''}`;
  return (
    <figure className="quote">
      <figcaption>{label}</figcaption>
      <pre className="words" tabIndex={0}>
        {shown
          .map(({ row, email, message }) => `Row ${row}${email && `, ${email}`}: ${message}`)
          .join('\n')}
      </pre>
    </figure>
  );
}
