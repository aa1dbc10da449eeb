// What every line of a log calls is named, since `export *` compiles to a look-up at each call.
export * from './accounting-header';
export { addressKey, domainOf, MAX_ADDRESS_LENGTH } from './address';
export * from './bounce-type';
export * from './erased-address';
export * from './format-names';
export * from './identity-event-data';
export { deriveId, idOf, idPattern, newId, siblingId, timeOf, uuidOf, type IdPrefix } from './ids';
export * from './input-error';
export { isoTime } from './iso-time';
export * from './outage-error';
export * from './recency-map';
export * from './record-schemas';
export type * from './records';
export * from './remembering';
export { storableText } from './storable-text';
export * from './topics';
export * from './vocabulary';
