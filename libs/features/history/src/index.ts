export * from './history-store';
export * from './history.module';
export * from './open-history';
export * from './rules/counts/breakdowns';
export { FIGURES } from './rules/counts/counters';
export { groupValue, type Group } from './rules/counts/dimensions';
export {
  periodSchema,
  seriesPointSchema,
  seriesSchema,
  summarySchema,
  type Summary,
} from './rules/counts/schemas';
export { ExpiredTimelinesError } from './rules/counts/selection';
export { bucketAt, inHours, SPANS, type Window } from './rules/counts/window';
export { isTooShort, MIN_PASTE_LENGTH } from './rules/finding/read-paste';
export type * from './rules/finding/recipient-filter';
export * from './rules/finding/recipients-csv';
export * from './rules/finding/schemas';
export * from './rules/finding/still-indexing-error';
export { countColumns } from './rules/row-mapping';
export * from './rules/search/result-schema';
export { RESULT_TYPES } from './rules/search/result-types';
export type * from './rules/search/search-request';
export * from './rules/views/message-filter';
export * from './rules/views/schemas';
export * from './statistics';
