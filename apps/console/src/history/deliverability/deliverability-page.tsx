import { CalendarDays, ChartColumn } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { hasStatus } from '../../api/failure';
import { useGet } from '../../api/queries';
import type { MessagePage, StatsSummary } from '../../api/types';
import { withQuery } from '../../api/url';
import { day, isoDay, timeZone } from '../../text/format';
import { labelsOf } from '../../text/tables';
import { FormAction } from '../../ui/action';
import { FieldFault } from '../../ui/faults';
import { Field } from '../../ui/fields';
import { textOf } from '../../ui/form-data';
import { Page } from '../../ui/page';
import { Segments } from '../../ui/segments';
import { Empty, Loaded } from '../../ui/states';
import { useUrlState } from '../../ui/url-state';
import { useOwnSubaccount } from '../own-subaccount';
import { AddFilter } from '../search/add-filter';
import { Chips, chipsOf } from '../search/chips';
import { filtersIn, type Filters } from '../search/fields';
import { StillIndexing } from '../still-indexing';
import { WhereMailComesFrom } from '../where-mail-comes-from';
import { Breakdown } from './breakdown';
import { Charts } from './charts';
import { ExpiredDays } from './expired-days';
import { FOCUS_FIELDS, isListable, statsQuery, type Scope } from './scope';
import { faultOf, instantsOf, PRESETS, spanOf, startOf, type Span } from './span';
import { Tiles } from './tiles';

const SUMMARY = '/v1/email/stats/summary';

export function DeliverabilityPage(): ReactNode {
  const [params, change] = useUrlState();
  const span = spanOf(params);
  const { first, last } = span;
  const filters = filtersIn(params, FOCUS_FIELDS);
  const focusCount = Object.values(filters).flat().length;
  // A caller's own subaccount takes the place of one filter.
  const mostAlone = useOwnSubaccount() ? 0 : 1;
  const query = statsQuery(span, filters);
  const summary = useGet<StatsSummary>(SUMMARY, {
    ...query,
    // Several filters need the mail itself, and that of the period before may have expired.
    compare: focusCount > mostAlone ? undefined : 'previous_period',
  });
  // If they are refused, the figures without them tell which days would do.
  const isRefused = hasStatus(summary.error, 422);
  const unfiltered = useGet<StatsSummary>(SUMMARY, statsQuery(span, {}), { enabled: isRefused });
  const completeFrom = isRefused && unfiltered.data?.period.complete_from;
  const setFilters = (next: Filters): void =>
    change(Object.fromEntries(FOCUS_FIELDS.map((field) => [field, next[field]])));
  const chips = chipsOf(filters, setFilters);
  const days = [...new Set([first, last])].map((each) => day(startOf(each))).join(' to ');

  return (
    <Page
      title={['Deliverability', ...chips.map(({ value }) => value)].join(' · ')}
      about={`${days} (${timeZone()}). Each count leads to its recipients.`}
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
            isOfView
            run={(form) => {
              const [from, to] = [textOf(form, 'from'), textOf(form, 'to')];
              const fault = faultOf(from, to);
              if (fault) throw new FieldFault('to', fault);
              change({ from, to, last: undefined });
              return undefined;
            }}
          >
            <div className="pair">
              <Field label="First day" name="from" type="date" defaultValue={first} required />
              <Field label="Last day" name="to" type="date" defaultValue={last} required />
            </div>
          </FormAction>
          <AddFilter fields={FOCUS_FIELDS} filters={filters} onChange={setFilters} />
        </>
      }
    >
      <Chips chips={chips} />
      {summary.data?.period.is_indexing && <StillIndexing />}
      {completeFrom ? (
        <ExpiredDays
          span={span}
          completeFrom={completeFrom}
          consequence={`Filters can be ${mostAlone > 0 ? 'combined' : 'used'} only for mail that is kept.`}
        />
      ) : (
        <Loaded query={summary}>
          {(figures) =>
            isQuiet(figures) ? (
              <Quiet isFocused={focusCount > 0} />
            ) : (
              <Figures key={withQuery('', query)} summary={figures} span={span} filters={filters} />
            )
          }
        </Loaded>
      )}
    </Page>
  );
}

interface FiguresProps {
  summary: StatsSummary;
  span: Span;
  filters: Filters;
}

function Figures({ summary, span, filters }: FiguresProps): ReactNode {
  const completeFrom = summary.period.complete_from ?? null;
  const scope: Scope = { ...instantsOf(span), filters, completeFrom };
  const isFocused = Object.keys(filters).length > 0;
  const isLimited = useOwnSubaccount() !== undefined;
  const tablesNeedMail = isFocused || isLimited;
  const tables = (isListable(scope) || !tablesNeedMail) && (
    <Breakdown span={span} scope={scope} totals={summary.delivery} />
  );
  return (
    <>
      {completeFrom && !isListable(scope) && (
        <ExpiredDays
          span={span}
          completeFrom={completeFrom}
          consequence={`It is still counted, but cannot be listed, so the figures that take in those days are not links.${tablesNeedMail ? ` ${isLimited ? 'The' : 'With a filter, the'} tables need that mail too.` : ''}`}
        />
      )}
      <Tiles summary={summary} scope={scope} />
      {/* Whoever has picked out a domain has come for its reasons. */}
      {isFocused && tables}
      <Charts span={span} scope={scope} />
      {!isFocused && tables}
    </>
  );
}

function isQuiet({ delivery, engagement }: StatsSummary): boolean {
  return ![...Object.values(delivery), ...Object.values(engagement)].some(
    (value) => typeof value === 'number' && value > 0,
  );
}

/** An imported log is often older than the days in view. */
function Quiet({ isFocused }: { isFocused: boolean }): ReactNode {
  const newest = useGet<MessagePage>('/v1/email/messages', {
    limit: 1,
    created_before: instantsOf(spanOf(new URLSearchParams())).to,
  });
  const at = newest.data?.data[0]?.created_at;
  const last = at && isoDay(new Date(at));
  return (
    <div className="card">
      <Empty icon={ChartColumn} title="No mail in these days">
        {isFocused ? (
          <p>None passes the filters above. Remove one, or choose other days.</p>
        ) : last ? (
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
            <WhereMailComesFrom>Figures appear once a log or a provider is</WhereMailComesFrom>
          </p>
        )}
      </Empty>
    </div>
  );
}
