import type { ReactNode } from 'react';
import { Link, useSearchParams } from 'react-router';
import { withQuery } from '../../api/url';
import { day, isoDay } from '../../text/format';
import { Notice } from '../../ui/notice';
import { filtersIn } from '../search/fields';
import { FOCUS_FIELDS } from './scope';
import { startOf, type Span } from './span';

interface ExpiredDaysProps {
  span: Span;
  completeFrom: string;
  consequence: string;
}

/** Statistics outlast the mail that they count. */
export function ExpiredDays({ span, completeFrom, consequence }: ExpiredDaysProps): ReactNode {
  const [params] = useSearchParams();
  const first = startOf(isoDay(new Date(Date.parse(completeFrom) - 1)), 1);
  const kept = {
    ...Object.fromEntries(params),
    ...filtersIn(params, FOCUS_FIELDS),
    last: undefined,
    from: isoDay(first),
    to: span.last,
  };
  return (
    <Notice tone="wait" role="status">
      <span>
        Some mail from before {day(first)} has expired. {consequence}
      </span>
      {kept.from <= kept.to && (
        <Link to={withQuery('/deliverability', kept)}>Show the days that are kept</Link>
      )}
    </Notice>
  );
}
