export { fitsInRecord, RecordTooLargeError } from './chunk-by-bytes';
export * from './dead-letters';
export * from './doorbell';
export * from './embedded/embedded-log';
export * from './kafka/kafka-log';
export * from './log';
export * from './replays';
