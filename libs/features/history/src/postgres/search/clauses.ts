import type { Conditions } from '@mailtrail/database';

/** A clause, with a `$?` for each of the values that follow it. */
export type Clause = [text: string, ...values: unknown[]];

/** Each of these leaves out a clause that is missing, or one of whose values is. */
export const allOf = joinedBy('AND');
export const anyOf = joinedBy('OR');

export function clauseIf(applies: boolean, ...clause: Clause): Clause | undefined {
  return applies ? clause : undefined;
}

export function narrowed(conditions: Conditions, clause: Clause | undefined): Conditions {
  return clause ? conditions.and(...clause) : conditions;
}

/** A row of `from` passes the clause. */
export function exists(from: string, clause: Clause | undefined): Clause | undefined {
  return clause && [`EXISTS (SELECT FROM ${from} AND ${clause[0]})`, ...clause.slice(1)];
}

function joinedBy(operator: string): (clauses: (Clause | undefined)[]) => Clause | undefined {
  return (clauses) => {
    const given = clauses.filter((each): each is Clause => !!each && !each.includes(undefined));
    if (given.length === 0) return undefined;
    const text = given.map(([each]) => `(${each})`).join(` ${operator} `);
    return [`(${text})`, ...given.flatMap(([, ...values]) => values)];
  };
}
