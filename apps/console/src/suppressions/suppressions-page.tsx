import { Ban, Download } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import { useList } from '../api/queries';
import { download } from '../api/request';
import type { Suppression, SuppressionPage } from '../api/types';
import { withQuery } from '../api/url';
import { keyIn } from '../text/tables';
import { Action } from '../ui/action';
import { Badge } from '../ui/badge';
import { Select } from '../ui/form';
import { Page } from '../ui/page';
import { Empty } from '../ui/states';
import { ListTable, type Column } from '../ui/table';
import { Line, Time } from '../ui/text';
import { useUrlState } from '../ui/url-state';
import { AddSuppression } from './add-suppression';
import { ImportSuppressions } from './import-suppressions';
import { REASON_LABELS, REASONS } from './reasons';
import { RemoveSuppression } from './remove-suppression';
import { Terms, Why } from './record';

const TYPING_PAUSE = 200;

const COLUMNS: Column<Suppression>[] = [
  { label: 'Reason', cell: ({ reason }) => <Badge look={REASONS[reason].look} /> },
  {
    label: 'Address',
    kind: 'main',
    cell: (record) => (
      <>
        <strong>
          <Line text={record.email} />
        </strong>
        <small className="clip">
          <Terms record={record} />
        </small>
      </>
    ),
  },
  { label: 'Why', kind: 'text', cell: (record) => <Why record={record} /> },
  { label: 'Since', cell: ({ created_at }) => <Time at={created_at} /> },
  { label: 'Actions', kind: 'actions', cell: (record) => <RemoveSuppression record={record} /> },
];

export function SuppressionsPage(): ReactNode {
  const [params, change] = useUrlState();
  const filter = { email: params.get('email'), reason: keyIn(REASONS, params.get('reason')) };
  const list = useList<SuppressionPage>('/v1/email/suppressions', filter);
  const isFiltered = !!(filter.email ?? filter.reason);

  return (
    <Page
      title="Suppressions"
      about="Addresses that get no mail. Hard bounces, complaints and unsubscribes add themselves. A hard bounce that added itself is lifted if the address takes a later mail, or the bounce is corrected."
      actions={
        <>
          <Action
            label={isFiltered ? 'Export these' : 'Export'}
            icon={Download}
            run={async () => {
              await download(
                withQuery('/v1/email/suppressions/export', filter),
                'suppressions.csv',
              );
              return 'Exported as suppressions.csv.';
            }}
          />
          <ImportSuppressions />
          <AddSuppression />
        </>
      }
    >
      <div className="row">
        <AddressFilter
          value={filter.email ?? ''}
          onChange={(email) => change({ email }, { replace: true })}
        />
        <Select
          aria-label="Reason"
          choices={{ '': 'Any reason', ...REASON_LABELS }}
          value={filter.reason ?? ''}
          onChange={({ target }) => change({ reason: target.value })}
        />
      </div>
      <ListTable
        label="Suppressions"
        list={list}
        columns={COLUMNS}
        keyOf={({ id }) => id}
        empty={
          <Empty icon={Ban} title={isFiltered ? 'No record matches' : 'No address is suppressed'}>
            <p>
              {isFiltered
                ? 'The filter matches the start of an address. A whole domain is listed as @example.com.'
                : 'If you come from another provider, import its list before you send.'}
            </p>
          </Empty>
        }
      />
    </Page>
  );
}

function AddressFilter({
  value,
  onChange,
}: {
  value: string;
  onChange: (text: string) => void;
}): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  const timer = useRef<number>(undefined);
  useEffect(() => () => clearTimeout(timer.current), []);
  useEffect(() => {
    if (input.current && input.current !== document.activeElement) input.current.value = value;
  }, [value]);

  return (
    <input
      ref={input}
      type="search"
      className="filter"
      aria-label="Start of an address"
      placeholder="Start of an address"
      autoCapitalize="off"
      spellCheck={false}
      onChange={({ target }) => {
        clearTimeout(timer.current);
        timer.current = window.setTimeout(() => onChange(target.value.trim()), TYPING_PAUSE);
      }}
    />
  );
}
