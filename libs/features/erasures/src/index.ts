export * from './erasures';
export * from './erasure-filter';
export * from './pending-erasure';
