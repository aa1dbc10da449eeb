import './audit.css';
import { ScrollText } from 'lucide-react';
import type { ReactNode } from 'react';
import { useList } from '../api/queries';
import type { AuditPage as Entries } from '../api/types';
import { keyIn } from '../text/tables';
import { Select } from '../ui/fields';
import { Page } from '../ui/page';
import { Empty } from '../ui/states';
import { ListTable, type Column } from '../ui/table';
import { Line, Time } from '../ui/text';
import { TextFilter } from '../ui/text-filter';
import { useUrlState } from '../ui/url-state';
import { useShownValue } from '../ui/use-shown-value';
import { deedOf, describe, KINDS, type Entry } from './wording';

const ACTORS = { person: '', key: 'An API key', command_line: 'On the command line' };

const COLUMNS: Column<Entry>[] = [
  { label: 'When', cell: ({ at }) => <Time at={at} /> },
  {
    label: 'What',
    kind: 'main',
    cell: (entry) => (
      <>
        <strong>{deedOf(entry)}</strong>
        <Line text={entry.subject} />
        {entry.note && (
          <p className="audit-note">
            “<bdi>{entry.note}</bdi>”
          </p>
        )}
        <small className="audit-detail">
          <bdi>{describe(entry.detail)}</bdi>
        </small>
      </>
    ),
  },
  {
    label: 'Who',
    kind: 'text',
    cell: ({ actor, actor_type }) => (
      <>
        <Line text={actor} />
        <small>{ACTORS[actor_type]}</small>
      </>
    ),
  },
];

export function AuditPage(): ReactNode {
  const [params, change] = useUrlState();
  const [q, action] = [params.get('q') ?? '', keyIn(KINDS, params.get('action'))];
  const until = /^[12]\d{3}-\d\d-\d\d$/.exec(params.get('until') ?? '')?.[0];
  const untilInput = useShownValue(until ?? '');
  const list = useList<Entries>('/v1/audit', { q, action, before: endOf(until) });
  const isFiltered = [q, action, until].some(Boolean);
  return (
    <Page title="Audit trail" about="Who changed or exported what, and who signed in.">
      <div className="row">
        <TextFilter
          label="Person, address or note"
          value={q}
          onChange={(text) => change({ q: text }, { replace: true })}
        />
        <Select
          aria-label="Kind"
          choices={{ '': 'Everything', ...KINDS }}
          value={action ?? ''}
          onChange={({ target }) => change({ action: target.value })}
        />
        <label className="row muted">
          Up to
          <input
            ref={untilInput}
            type="date"
            max="2999-12-31"
            onChange={({ target }) => change({ until: target.value }, { replace: true })}
          />
        </label>
      </div>
      <ListTable
        label="Audit trail"
        list={list}
        columns={COLUMNS}
        keyOf={({ id }) => id}
        empty={
          <Empty icon={ScrollText} title={isFiltered ? 'No entry matches' : 'No entries yet'} />
        }
      />
    </Page>
  );
}

/** The end of a day in the browser's zone. */
function endOf(day: string | undefined): string | undefined {
  const end = new Date(`${day ?? ''}T24:00`);
  return Number.isNaN(end.getTime()) ? undefined : end.toISOString();
}
