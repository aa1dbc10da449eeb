// What came in and did not become an event.
import type { ReactNode } from 'react';
import { useGet, useList } from '../api/queries';
import { download } from '../api/request';
import type { ItemOf, LineStats, ReportPage } from '../api/types';
import { count } from '../text/format';
import { Action } from '../ui/action';
import { Badge, type Look } from '../ui/badge';
import { Facts, Section } from '../ui/page';
import { Loaded } from '../ui/states';
import { ListTable, type Column } from '../ui/table';
import { Line, Time, Words } from '../ui/text';

type Report = ItemOf<ReportPage>;

const KINDS: Record<Report['kind'], Look> = {
  bounce: ['Bounce', 'bad'],
  complaint: ['Complaint', 'alarm'],
  auto_reply: ['Automatic reply', 'plain'],
  delivered: ['Delivery notice', 'good'],
  not_bounce: ['Not a report', 'plain'],
};

const COLUMNS: Column<Report>[] = [
  { label: 'Kind', cell: ({ kind }) => <Badge look={KINDS[kind]} /> },
  {
    label: 'About',
    kind: 'main',
    cell: ({ recipients, original_subject, original_message_id }) => (
      <>
        <Line
          text={recipients.flatMap(({ address }) => address ?? []).join(', ') || 'No address'}
        />
        <small>
          <Line text={original_subject ?? original_message_id ?? ''} />
        </small>
      </>
    ),
  },
  {
    label: 'It says',
    kind: 'text',
    cell: ({ recipients: [first] }) => first?.diagnostic && <Line text={first.diagnostic} />,
  },
  { label: 'Received', cell: ({ received_at }) => <Time at={received_at} /> },
  {
    label: 'Actions',
    kind: 'actions',
    cell: ({ id }) => (
      <Action
        label="Download"
        kind="quiet"
        run={() =>
          download(`/v1/email/unlinked-reports/${id}/mail`, `${id}.eml`).then(
            () => `Saved as ${id}.eml.`,
          )
        }
      />
    ),
  },
];

export function Lines(): ReactNode {
  const lines = useGet<LineStats>('/v1/ingest/lines');
  return (
    <Section
      title="Lines read"
      about="A line that is sent twice counts twice here, and adds no event."
    >
      <div className="card padded stack">
        <Loaded query={lines}>
          {({ used, ignored, refused, not_understood, samples }) => (
            <>
              <Facts
                facts={{
                  Used: count(used),
                  'About something else': count(ignored),
                  'Refused, not queued': count(refused),
                  'Not understood': count(not_understood),
                }}
              />
              {samples.length > 0 && (
                <Words label="Some that were not understood" text={samples.join('\n')} />
              )}
            </>
          )}
        </Loaded>
      </div>
    </Section>
  );
}

export function UnlinkedReports(): ReactNode {
  const reports = useList<ReportPage>('/v1/email/unlinked-reports', { limit: 10 });
  if (reports.isPending || reports.data?.length === 0) return null;
  return (
    <Section
      title="Unlinked bounce mail"
      about="These could be tied to no recipient of a known message."
    >
      <ListTable
        label="Unlinked bounce mail"
        list={reports}
        columns={COLUMNS}
        keyOf={({ id }) => id}
        empty={null}
      />
    </Section>
  );
}
