export * from './bad-record';
export { fitsInRecord, RecordTooLargeError } from './chunk-by-bytes';
export * from './dead-letters';
export * from './doorbell';
export * from './embedded/embedded-log';
export { dropConsumed } from './embedded/log-tables.sql';
export * from './kafka/kafka-log';
export * from './log';
export * from './replays';
