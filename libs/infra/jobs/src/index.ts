export * from './claimant';
export * from './claims';
export type * from './job-queue';
export * from './job-runner';
export * from './lane';
