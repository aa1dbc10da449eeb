import { ExpiredTimelinesError, type StatsScope } from '@mailtrail/history';
import { ApiError } from '../../http/api-error';
import { filtersIn, groupsIn } from '../groups';
import type { StatsOptions } from './stats.dto';

export function scopeOf(
  query: StatsOptions,
  rest: Pick<StatsScope, 'workspaceId' | 'window' | 'signal'>,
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
  query: StatsOptions & { compare?: string },
  table?: string,
): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof ExpiredTimelinesError)) throw error;
    const why =
      `that takes the mail itself, and some from before ${error.completeFrom} has expired. ` +
      `Start ${query.compare ? 'the period before the window' : 'the window'} then or later, or give ${table ? 'no filter' : 'one filter'}`;
    throw uncombinable(filtersIn(query), table, why);
  };
}
