import { ConflictError, NotFoundError } from '@mailtrail/events';
import { MAX_RULES, type StoredRule } from './schemas';

/** The rules with one more, or with one in the place of the rule that has its id. */
export function placeRule(rules: StoredRule[], rule: StoredRule, position?: number): StoredRule[] {
  const others = rules.filter(({ id }) => id !== rule.id);
  if (others.length >= MAX_RULES) {
    const message = `A workspace can have ${MAX_RULES} labelling rules. Remove one first, or cover several with a *.`;
    throw new ConflictError(message, 'too_many_rules');
  }
  const own = rules.findIndex(({ id }) => id === rule.id);
  const index = position === undefined ? (own < 0 ? others.length : own) : position - 1;
  return others.toSpliced(index, 0, rule);
}

export function findRule(rules: StoredRule[], id: string): StoredRule {
  const rule = rules.find((each) => each.id === id);
  if (!rule) throw new NotFoundError('labelling rule');
  return rule;
}
