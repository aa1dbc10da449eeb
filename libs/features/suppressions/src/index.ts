export { removeExpired } from './changes.sql';
export * from './csv/export-csv';
export * from './import-list';
export { importReportSchema, type ImportReport } from './import-report';
export * from './imports/suppression-imports';
export { suppressionImportSchema } from './imports/suppression-import';
export * from './imports/tend-imports';
export * from './entry';
export * from './erase-from-suppressions';
export { forgetIdleEvidence } from './evidence/evidence.sql';
export type { Weighing } from './evidence/follow-evidence';
export { relayOutbox, SUPPRESSION_OUTBOX } from './outbox.sql';
export * from './suppress-for-events';
export {
  APPLIES_TO,
  blockingRecordSchema,
  SCOPE_TYPES,
  subaccountOf,
  suppressionSchema,
  type BlockingRecord,
  type Suppression,
} from './suppression';
export * from './suppression-editor';
export * from './suppression-list';
export * from './suppression-policy';
export { targetIn } from './target';
