export * from './dead-letters';
export * from './erase-from-dead-letters';
export * from './publish-replays';
export * from './store-letters.sql';
export * from './trim-letters.sql';
export {
  letterSummarySchema,
  wholeLetterSchema,
  type LetterSummary,
  type WholeLetter,
} from './views';
