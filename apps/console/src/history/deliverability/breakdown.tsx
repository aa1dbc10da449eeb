import { Table2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { useGet } from '../../api/queries';
import type { StatsSummary } from '../../api/types';
import { withQuery } from '../../api/url';
import { count } from '../../text/format';
import { keyIn, labelsOf } from '../../text/tables';
import { Section } from '../../ui/page';
import { Segments } from '../../ui/segments';
import { Empty, Loaded } from '../../ui/states';
import { Table } from '../../ui/table';
import { useUrlState } from '../../ui/url-state';
import { ExportCsv } from '../export-csv';
import { useOwnSubaccount } from '../own-subaccount';
import type { Field } from '../search/fields';
import { groupColumns, reasonColumns, SORTS, type Grouping, type Row, type Sort } from './columns';
import { statsQuery, type Scope } from './scope';
import type { Span } from './span';

const LIMIT = 100;

/** Each table's label, its route, and the field that names a row. */
const TABLES = {
  provider: ['Provider', 'mailbox-providers', 'mailbox_provider'],
  domain: ['Domain', 'recipient-domains', 'recipient_domain'],
  ip: ['Sending IP', 'sending-ips', 'sending_ip'],
  subaccount: ['Subaccount', 'subaccounts', 'subaccount_id'],
  code: ['Reason', 'bounce-codes', 'smtp_error_code'],
} as const satisfies Record<string, [string, string, Field]>;

type By = keyof typeof TABLES;

interface BreakdownProps {
  span: Span;
  scope: Scope;
  totals: StatsSummary['delivery'];
}

export function Breakdown({ span, scope, totals }: BreakdownProps): ReactNode {
  const [params, change] = useUrlState();
  const isLimited = useOwnSubaccount() !== undefined;
  const choices = labelsOf(TABLES).filter(([name]) => !(isLimited && name === 'subaccount'));
  const by = choices.find(([name]) => name === params.get('by'))?.[0] ?? 'provider';
  const sort = sortOf(by, keyIn(SORTS, params.get('sort')), totals);
  const [label, route, field] = TABLES[by];
  const path = `/v1/email/stats/${route}`;
  const query = { ...statsQuery(span, scope.filters), sort };
  const answer = useGet<{ data: Row[]; total: number }>(
    path,
    { ...query, limit: LIMIT },
    // The table stays while it is sorted anew, and with it the keyboard's place.
    {
      placeholderData: (rows, earlier) =>
        String(earlier?.queryKey[0]).startsWith(path) ? rows : undefined,
    },
  );

  const grouping: Grouping = {
    field,
    scope,
    sorting: (name) => ({
      isCurrent: sort === name,
      choose: () => change({ sort: name }, { replace: true }),
    }),
  };
  const focusOn = (name: string): string =>
    withQuery('/deliverability', {
      ...Object.fromEntries(params),
      ...scope.filters,
      [field]: name,
      by: 'code',
      sort: undefined,
    });

  return (
    <Section
      title="Where it goes wrong"
      about={
        by === 'code'
          ? "Servers use codes loosely. Choose a figure for the servers' own words."
          : 'Choose a name for its own figures and reasons.'
      }
      actions={
        <>
          <Segments
            label="Table"
            choices={choices}
            value={by}
            onChange={(value) => change({ by: value }, { replace: true })}
          />
          <ExportCsv name={route} path={path} query={query} />
        </>
      }
    >
      <div className="card">
        <Loaded query={answer}>
          {({ data, total }) =>
            data.length === 0 ? (
              <NoRows by={by} />
            ) : (
              <>
                <Table
                  label={`By ${label}`}
                  rows={data}
                  keyOf={(row) => row[field] ?? ''}
                  columns={
                    by === 'code'
                      ? reasonColumns(grouping, totals.all_bounces)
                      : groupColumns(grouping, focusOn)
                  }
                />
                {total > data.length && (
                  <p className="more muted">
                    The first {data.length} of {count(total)}
                  </p>
                )}
              </>
            )
          }
        </Loaded>
      </div>
    </Section>
  );
}

/** Unless another is asked for, the order is by the worst thing that has happened at all. */
function sortOf(by: By, asked: Sort | undefined, totals: BreakdownProps['totals']): Sort {
  const isOffered = by !== 'code' || asked === 'all_bounces' || asked === 'deferred';
  if (asked && isOffered) return asked;
  return totals.all_bounces === 0 && totals.deferred > 0 ? 'deferred' : 'all_bounces';
}

function NoRows({ by }: { by: By }): ReactNode {
  return (
    <Empty icon={Table2} title={by === 'code' ? 'Nothing bounced or was deferred' : 'No rows'}>
      {by === 'ip' && (
        <p>Not every source tells which IP address a message left from. Postfix's log does not.</p>
      )}
      {by === 'subaccount' && (
        <p>
          None of this mail has a subaccount. A send, a header or a labelling rule can give it one.
        </p>
      )}
    </Empty>
  );
}
