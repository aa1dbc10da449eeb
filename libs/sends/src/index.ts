export * from './erase-from-sends';
export * from './message-catalog';
export * from './outcome';
export * from './own-send-finder';
export * from './send-keys';
export * from './send-queue';
export * from './send-view';
