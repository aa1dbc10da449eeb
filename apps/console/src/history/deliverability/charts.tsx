import type { ReactNode } from 'react';
import { useGet } from '../../api/queries';
import type { Figures, StatsSeries } from '../../api/types';
import { Loaded } from '../../ui/states';
import { useUrlState } from '../../ui/url-state';
import { ExportCsv } from '../export-csv';
import { Chart, type Series } from './chart';
import { isCountedUnder, statsQuery, type Scope } from './scope';
import type { Span } from './span';

type Counted = Series['figure'] & keyof Figures['delivery'];

function series(figure: Counted, words: string, look: string): Series {
  return { figure, words, look, of: ({ delivery }) => delivery[figure] };
}

// Mail that bounced later was delivered first. It must not stand twice in a column, nor be green.
const DELIVERED = series('effective_delivered', 'stayed delivered', 'good');
const FAILURES = [
  series('oob_bounces', 'bounced later', 'bad hatched'),
  series('bounced', 'bounced at once', 'bad'),
  series('rejected', 'rejected', 'plain'),
];
const DEFERRED = series('deferred', 'deferred', 'wait');

export function Charts({ span, scope }: { span: Span; scope: Scope }): ReactNode {
  const [params, change] = useUrlState();
  const { from, to, filters } = scope;
  const route = span.grain === 'day' ? 'daily' : 'hourly';
  const path = `/v1/email/stats/${route}`;
  const query = {
    ...statsQuery(span, filters),
    ...(span.grain === 'hour' && { from, to: new Date(Date.parse(to) - 1).toISOString() }),
  };
  const answer = useGet<StatsSeries>(path, query);

  return (
    <Loaded query={answer}>
      {({ data: buckets }) => {
        const shared = {
          buckets,
          scope,
          chosen: chosenAmong(buckets, params.get('at')),
          onChoose: (index: number) => change({ at: buckets[index]?.bucket }, { replace: true }),
        };
        return (
          <>
            <Chart
              {...shared}
              isLarge
              title={`Outcomes by ${span.grain}`}
              series={[
                DELIVERED,
                ...FAILURES.filter(({ figure }) => isCountedUnder(filters, figure)),
              ]}
              actions={<ExportCsv name={route} path={path} query={query} />}
            />
            <div className="charts">
              <Chart
                {...shared}
                title="Bounce rate"
                rate={({ delivery }) => delivery.bounce_rate}
                series={[series('all_bounces', 'bounced', 'bad')]}
              />
              <Chart {...shared} title="Deferred recipients" series={[DEFERRED]} />
              {isCountedUnder(filters, 'complained') && (
                <Chart
                  {...shared}
                  title="Complaint rate"
                  rate={({ delivery }) => delivery.complaint_rate}
                  series={[series('complained', 'complained', 'alarm')]}
                />
              )}
            </div>
          </>
        );
      }}
    </Loaded>
  );
}

/** Unless the address names one, it is the last in which anything happened. */
function chosenAmong(buckets: Figures[], named: string | null): number {
  const index = buckets.findIndex(({ bucket }) => bucket === named);
  if (index >= 0) return index;
  const isBusy = (figures: Figures): boolean =>
    [DELIVERED, DEFERRED, ...FAILURES].some(({ of }) => of(figures) > 0);
  return Math.max(0, buckets.findLastIndex(isBusy));
}
