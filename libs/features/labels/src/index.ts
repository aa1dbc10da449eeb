export * from './batch-labellers';
export * from './deeds';
export { eraseFromLabels, expireSamples } from './label-samples';
export * from './labels';
export * from './rules/describe-rule';
export * from './rules/preview';
export * from './rules/schemas';
