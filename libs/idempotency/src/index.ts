export { AnswerStore, HOLD, type Answer, type Holder } from './answer-store';
export * from './erase-from-answers';
