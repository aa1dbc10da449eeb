import { Ban, Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { useList } from '../api/queries';
import { download } from '../api/request';
import type { Suppression, SuppressionPage } from '../api/types';
import { withQuery } from '../api/url';
import { useSession } from '../session/session';
import { keyIn, keysOf } from '../text/tables';
import { Action } from '../ui/action';
import { Select } from '../ui/fields';
import { Page } from '../ui/page';
import { Segments } from '../ui/segments';
import { Empty } from '../ui/states';
import { ListTable } from '../ui/table';
import { TextFilter } from '../ui/text-filter';
import { useUrlState } from '../ui/url-state';
import { AddSuppression } from './add-suppression';
import { ImportSuppressions } from './import-suppressions';
import { Policy } from './policy';
import { REASON_LABELS, REASONS } from './reasons';
import { RecentImports } from './recent-imports';
import { Target } from './record';
import { recordColumns } from './record-columns';
import { keyOf } from './standing';

const COLUMNS = recordColumns('Address', ({ email }) => <Target email={email} />);

const VIEWS = { records: 'Records', imports: 'Recent imports', policy: 'Policy' };

export function SuppressionsPage(): ReactNode {
  const [params, change] = useUrlState();
  const filter = {
    q: params.get('email'),
    reason: keyIn(REASONS, params.get('reason')),
    subaccount_id: params.get('subaccount')?.trim() || undefined,
  };
  const isLimited = useSession().caller.subaccount_id !== null;
  // Imports and the policy concern the whole workspace.
  const view = isLimited ? 'records' : (keyIn(VIEWS, params.get('view')) ?? 'records');
  const isFiltered = Object.values(filter).some(Boolean);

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
          {!isLimited && <ImportSuppressions onImported={() => change({ view: 'imports' })} />}
          <AddSuppression />
        </>
      }
    >
      <div className="row">
        {!isLimited && (
          <Segments
            label="View"
            choices={keysOf(VIEWS).map((key) => [key, VIEWS[key]])}
            value={view}
            onChange={(chosen) => change({ view: chosen === 'records' ? undefined : chosen })}
          />
        )}
        {view === 'records' && (
          <>
            <TextFilter
              label="Address or domain"
              value={filter.q ?? ''}
              onChange={(email) => change({ email }, { replace: true })}
            />
            {!isLimited && (
              <TextFilter
                label="Of one subaccount"
                value={filter.subaccount_id ?? ''}
                onChange={(subaccount) => change({ subaccount }, { replace: true })}
              />
            )}
            <Select
              aria-label="Reason"
              choices={{ '': 'Any reason', ...REASON_LABELS }}
              value={filter.reason ?? ''}
              onChange={({ target }) => change({ reason: target.value })}
            />
          </>
        )}
      </div>
      {isLimited && (
        <p className="muted">
          These are the records of your own mail. An address's page also says if it is blocked for
          everyone.
        </p>
      )}
      {view === 'records' && <Records {...filter} isLimited={isLimited} />}
      {view === 'imports' && <RecentImports />}
      {view === 'policy' && <Policy />}
    </Page>
  );
}

interface RecordsProps {
  q: string | null;
  reason?: Suppression['reason'];
  subaccount_id?: string;
  isLimited: boolean;
}

function Records({ q, reason, subaccount_id, isLimited }: RecordsProps): ReactNode {
  const list = useList<SuppressionPage>('/v1/email/suppressions', { q, reason, subaccount_id });
  const [title, advice] = reason
    ? ['No record with this reason matches', 'Choose "Any reason" to see whether there is another.']
    : q
      ? ['No record matches', "No such address is listed, and no domain's record covers it."]
      : [
          'No address is suppressed',
          'If you come from another provider, import its list before you send.',
        ];
  return (
    <ListTable
      label="Suppressions"
      list={list}
      columns={COLUMNS}
      keyOf={keyOf}
      empty={
        isLimited ? (
          <Empty
            icon={Ban}
            title={`Your mail has no ${(q ?? reason) ? 'such record' : 'records'}`}
          />
        ) : subaccount_id ? (
          <Empty icon={Ban} title="No record of this subaccount matches">
            <p>A record of the whole workspace may still stop its mail.</p>
          </Empty>
        ) : (
          <Empty icon={Ban} title={title}>
            <p>{advice}</p>
          </Empty>
        )
      }
    />
  );
}
