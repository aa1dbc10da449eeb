export * from './erasures';
export * from './erasures.module';
export * from './erasure-filter';
export * from './pending-erasures';
