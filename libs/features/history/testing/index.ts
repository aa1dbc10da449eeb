// For tests, here and in other projects. None of it is built into the product.
export * from './damage';
export * from './drive-store';
export * from './naive/traffic';
export * from './postgres-tables';
export * from './read-models';
export * from './schema-bugs';
