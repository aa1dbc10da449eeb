import type { Reach } from '@mailtrail/events';
import { ExpiredTimelinesError, type StatsScope } from '@mailtrail/history';
import { ApiError } from '../../http/api-error';
import { filtersIn, groupsIn } from '../groups';
import type { StatsOptions } from './stats.dto';

export function scopeOf(
  query: StatsOptions,
  rest: Pick<StatsScope, keyof Reach | 'window' | 'signal'>,
): StatsScope {
  return { ...rest, groups: groupsIn(query), countsRecipients: query.count === 'recipients' };
}

/** `table` is the breakdown that the filters were to be combined with. */
export function uncombinable(filters: string[], table: string | undefined, why: string): ApiError {
  const names = table ? [...filters, `the table of ${table}`] : filters;
  const named =
    names.length > 1 ? new Intl.ListFormat('en').format(names) : `several of ${names[0]}`;
  const details = filters.map((param) => ({ param, message: why }));
  return new ApiError(422, 'invalid_parameter', `Cannot combine ${named}: ${why}.`, details);
}

/** For `catch`. It names the filters that needed the timelines which have expired. */
export function namingFilters(
  { subaccountId }: Reach,
  query: StatsOptions & { compare?: string },
  table?: string,
): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof ExpiredTimelinesError)) throw error;
    const isLimited = subaccountId !== undefined;
    const fewer = isLimited
      ? 'ask for a summary or a series with no filter'
      : `give ${table ? 'no filter' : 'one filter'}`;
    const why =
      `that takes the mail itself, and some from before ${error.completeFrom} has expired. ` +
      `Start ${query.compare ? 'the period before the window' : 'the window'} then or later, or ${fewer}`;
    // A caller's own subaccount is a filter too, though it need not be named.
    const filters = filtersIn({ ...query, subaccount_id: query.subaccount_id ?? subaccountId });
    throw uncombinable(filters, table, why);
  };
}
