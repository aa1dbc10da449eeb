// The columns of the tables under "Where it goes wrong".
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { Figures } from '../../api/types';
import { deliveryTime, percent } from '../../text/format';
import { Meter } from '../../ui/meter';
import type { Column } from '../../ui/table';
import { Line } from '../../ui/text';
import { FIELDS, inWords, type Field, type Figure } from '../search/fields';
import { FigureLink } from './figure-link';
import { isCountedUnder, type Scope } from './scope';
import { meaningOf } from './status-codes';

export const SORTS = { all_bounces: 0, bounce_rate: 0, deferred: 0, delivered: 0, complained: 0 };
export type Sort = keyof typeof SORTS;

type Delivery = Figures['delivery'];
type Counted = 'delivered' | 'deferred' | 'all_bounces' | 'oob_bounces' | 'complained';

/** The server builds these rows' schemas as it starts, from the parts that are named here. */
export type Row = Partial<Record<Field, string>> &
  Pick<Delivery, 'bounces' | 'all_bounces' | 'oob_bounces' | 'deferred'> & {
    delivery: Pick<Delivery, Counted | 'bounce_rate'>;
    latency: Pick<Figures['latency'], 'total'>;
  };

export interface Grouping {
  /** It names a row, and is also the filter for that row's recipients. */
  field: Field;
  scope: Scope;
  sorting: (name: Sort) => Column<Row>['sort'];
}

const TYPES = ['hard', 'soft', 'block', 'admin', 'undetermined'] as const;

function figureIn(
  { field, scope }: Grouping,
  row: Row,
  figure: Figure,
  value: number,
  words?: string,
): ReactNode {
  const name = row[field] ?? '';
  const filters = { ...scope.filters, [field]: [name] };
  return (
    <FigureLink key={figure} scope={{ ...scope, filters }} figure={figure} value={value} of={name}>
      {words}
    </FigureLink>
  );
}

function share(rate: number | null): ReactNode {
  return (
    <>
      {percent(rate)}
      <Meter share={rate ?? 0} tone="bad" />
    </>
  );
}

export function groupColumns(grouping: Grouping, focusOn: (name: string) => string): Column<Row>[] {
  const { field, scope, sorting } = grouping;
  const counted = (label: string, figure: Counted): Column<Row> => ({
    label,
    kind: 'number',
    sort: figure === 'oob_bounces' ? undefined : sorting(figure),
    cell: (row) => figureIn(grouping, row, figure, row.delivery[figure]),
  });
  const hasComplaints = isCountedUnder({ ...scope.filters, [field]: [] }, 'complained');
  return [
    {
      label: FIELDS[field].label,
      kind: 'main',
      cell: ({ [field]: name = '' }) => (
        <Link className="row-link" to={focusOn(name)}>
          <Line text={inWords(field, [name])} />
        </Link>
      ),
    },
    counted('Bounced', 'all_bounces'),
    counted('Of them later', 'oob_bounces'),
    {
      label: 'Bounce rate',
      kind: 'number',
      sort: sorting('bounce_rate'),
      cell: ({ delivery }) => share(delivery.bounce_rate),
    },
    counted('Deferred', 'deferred'),
    ...(hasComplaints ? [counted('Complaints', 'complained')] : []),
    counted('Delivered', 'delivered'),
    {
      label: 'Median delivery',
      kind: 'number',
      cell: ({ latency }) => deliveryTime(latency.total.p50_ms),
    },
  ];
}

export function reasonColumns(grouping: Grouping, allBounces: number): Column<Row>[] {
  const counted = (label: string, figure: Counted & keyof Row): Column<Row> => ({
    label,
    kind: 'number',
    sort: figure === 'oob_bounces' ? undefined : grouping.sorting(figure),
    cell: (row) => figureIn(grouping, row, figure, row[figure]),
  });
  return [
    {
      label: 'Status code, and what it usually means',
      kind: 'main',
      cell: ({ smtp_error_code: code = '' }) => (
        <>
          <code className="status-code">{code}</code> {meaningOf(code)}
        </>
      ),
    },
    {
      label: 'Bounced at once as',
      kind: 'text',
      cell: (row) => {
        const types = TYPES.filter((type) => row.bounces[type] > 0);
        return (
          types.length > 0 && (
            <span className="row">
              {types.map((type) =>
                figureIn(grouping, row, `bounces.${type}`, row.bounces[type], type),
              )}
            </span>
          )
        );
      },
    },
    counted('Bounced', 'all_bounces'),
    counted('Of them later', 'oob_bounces'),
    {
      label: 'Share of bounces',
      kind: 'number',
      cell: (row) => share(allBounces > 0 ? Math.min(1, row.all_bounces / allBounces) : null),
    },
    counted('Deferred', 'deferred'),
  ];
}
