import { storableText } from '@mailtrail/events';
import {
  RESULT_TYPES,
  type FilterName,
  type Filters,
  type SearchRequest,
} from '@mailtrail/history';
import { invalid } from '../../http/api-error';
import { FILTER_NOTES, type ListFilter, type SearchQuery } from './search.dto';

const NUMBER = /^\d{1,9}$/;

export function searchRequestOf(query: SearchQuery): SearchRequest {
  const { from, to, cursor, per_page, delimiter } = query;
  if (from && to && from > to) throw invalid({ param: 'from', message: 'it is later than "to"' });
  if (query.ab_test_versions !== undefined && query.ab_tests === undefined) {
    throw invalid({ param: 'ab_tests', message: 'it is required with ab_test_versions' });
  }

  const filters: Filters = {};
  for (const name of Object.keys(FILTER_NOTES) as ListFilter[]) {
    const list = query[name];
    if (list !== undefined) filters[name] = valuesOf(name, list.split(delimiter));
  }
  for (const name of ['tag', 'metadata'] as const) if (query[name]) filters[name] = query[name];
  return {
    from,
    to,
    filters,
    perPage: per_page,
    cursor: cursor === 'initial' ? undefined : cursor,
  };
}

function valuesOf(param: FilterName, parts: string[]): string[] {
  // Cleaned as stored text is, so that any character is just a character.
  const values = parts.map((part) => storableText(part.trim(), Infinity)).filter(Boolean);
  if (values.length === 0) throw invalid({ param, message: 'expected at least one value' });

  const require = (isValid: (value: string) => boolean, expected: string): void => {
    const wrong = values.find((value) => !isValid(value));
    if (wrong) throw invalid({ param, message: `"${wrong}" is not ${expected}` });
  };
  if (param === 'events') {
    require((value) =>
      RESULT_TYPES.some((type) => type === value), `one of ${RESULT_TYPES.join(', ')}`);
  }
  if (param === 'bounce_classes' || param === 'ab_test_versions') {
    require((value) => NUMBER.test(value), 'a whole number');
  }
  return values;
}
