import { CalendarDays, ChartColumn } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useGet } from '../../api/queries';
import type { MessagePage, StatsSeries, StatsSummary } from '../../api/types';
import { withQuery } from '../../api/url';
import { day, isoDay, timeZone } from '../../text/format';
import { labelsOf } from '../../text/tables';
import { FormAction } from '../../ui/action';
import { Field, textOf } from '../../ui/form';
import { Page } from '../../ui/page';
import { Segments } from '../../ui/segments';
import { Empty, Loaded } from '../../ui/states';
import { useUrlState } from '../../ui/url-state';
import { Breakdown } from './breakdown';
import { Chart } from './chart';
import { faultOf, instantsOf, PRESETS, spanOf, startOf, type Span } from './span';
import { Tiles } from './tiles';

export function DeliverabilityPage(): ReactNode {
  const [params, change] = useUrlState();
  const span = spanOf(params);
  const { first, last } = span;
  const summary = useGet<StatsSummary>('/v1/email/stats/summary', {
    from: first,
    to: last,
    timezone: timeZone(),
    compare: 'previous_period',
  });
  const days = [...new Set([first, last])].map((each) => day(startOf(each))).join(' to ');

  return (
    <Page
      title="Deliverability"
      about={`${days} (${timeZone()}). Each figure leads to its events.`}
      actions={
        <>
          <Segments
            label="Period"
            choices={labelsOf(PRESETS)}
            value={span.preset}
            onChange={(preset) => change({ last: preset, from: undefined, to: undefined })}
          />
          <FormAction
            label="Dates"
            icon={CalendarDays}
            title="Choose dates"
            submit="Apply"
            run={(form) => {
              const [from, to] = [textOf(form, 'from'), textOf(form, 'to')];
              const fault = faultOf(from, to);
              if (fault) throw new Error(fault);
              change({ from, to, last: undefined });
              return undefined;
            }}
          >
            <div className="pair">
              <Field label="First day" name="from" type="date" defaultValue={first} required />
              <Field label="Last day" name="to" type="date" defaultValue={last} required />
            </div>
          </FormAction>
        </>
      }
    >
      <Loaded query={summary}>
        {(figures) =>
          isQuiet(figures) ? (
            <Quiet />
          ) : (
            <>
              <Tiles summary={figures} instants={instantsOf(span)} />
              <Charts span={span} />
              <Breakdown span={span} />
            </>
          )
        }
      </Loaded>
    </Page>
  );
}

function isQuiet({ delivery, engagement }: StatsSummary): boolean {
  return ![...Object.values(delivery), ...Object.values(engagement)].some(
    (value) => typeof value === 'number' && value > 0,
  );
}

function Charts({ span }: { span: Span }): ReactNode {
  const { from, to } = instantsOf(span);
  const series = useGet<StatsSeries>(
    `/v1/email/stats/${span.grain === 'day' ? 'daily' : 'hourly'}`,
    {
      timezone: timeZone(),
      ...(span.grain === 'day'
        ? { from: span.first, to: span.last }
        : { from, to: new Date(Date.parse(to) - 1).toISOString() }),
    },
  );

  return (
    <Loaded query={series}>
      {({ data }) => (
        <>
          <Chart
            isLarge
            title={`Outcomes by ${span.grain}`}
            kind="count"
            buckets={data}
            measures={[
              { label: 'Delivered', tone: 'good', of: ({ delivery }) => delivery.delivered },
              { label: 'Bounced', tone: 'bad', of: ({ delivery }) => delivery.all_bounces },
              { label: 'Rejected', tone: 'plain', of: ({ delivery }) => delivery.rejected },
            ]}
          />
          <div className="charts">
            <Chart
              title="Bounce rate"
              kind="rate"
              show="bounced"
              buckets={data}
              measures={[
                { label: 'Bounce rate', tone: 'bad', of: ({ delivery }) => delivery.bounce_rate },
              ]}
            />
            <Chart
              title="Deferred recipients"
              kind="count"
              show="deferred"
              buckets={data}
              measures={[
                { label: 'Deferred', tone: 'wait', of: ({ delivery }) => delivery.deferred },
              ]}
            />
            <Chart
              title="Complaint rate"
              kind="rate"
              show="complained"
              buckets={data}
              measures={[
                {
                  label: 'Complaint rate',
                  tone: 'alarm',
                  of: ({ delivery }) => delivery.complaint_rate,
                },
              ]}
            />
          </div>
        </>
      )}
    </Loaded>
  );
}

/** An imported log is often older than the days in view. */
function Quiet(): ReactNode {
  const newest = useGet<MessagePage>('/v1/email/messages', {
    limit: 1,
    created_before: instantsOf(spanOf(new URLSearchParams())).to,
  });
  const at = newest.data?.data[0]?.created_at;
  const last = at && isoDay(new Date(at));
  return (
    <div className="card">
      <Empty icon={ChartColumn} title="No mail in these days">
        {last ? (
          <>
            <p>The latest message is from {day(startOf(last))}.</p>
            <Link
              className="button"
              to={withQuery('/deliverability', { from: isoDay(startOf(last, -6)), to: last })}
            >
              Show that week
            </Link>
          </>
        ) : (
          <p>
            Figures appear once a log or a provider is one of your{' '}
            <Link to="/sources">sources</Link>.
          </p>
        )}
      </Empty>
    </div>
  );
}
