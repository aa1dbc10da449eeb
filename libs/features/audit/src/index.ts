export * from './actions';
export * from './audit-trail';
export * from './entry';
