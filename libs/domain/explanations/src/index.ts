export { titledPath, type TitledLeg } from './carriers';
export * from './cause-of-event';
export * from './verdict';
export * from './verdict-schema';
