export * from './hand-off-marker';
export * from './relays';
