export * from './api-keys';
export * from './grant';
export { AnswerStore, HOLD, type StoredAnswer, type Holder } from './idempotency/answer-store';
export * from './idempotency/erase-from-answers';
export * from './key-editor';
export * from './scopes';
export * from './workspaces';
export * from './workspaces.module';
