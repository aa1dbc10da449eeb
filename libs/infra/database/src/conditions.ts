import { uuidOf } from '@mailtrail/events';

/** A WHERE clause under construction. Values only ever travel as parameters. */
export class Conditions {
  constructor(
    private readonly clauses: string[] = [],
    readonly parameters: unknown[] = [],
  ) {}

  /** Adds a clause in which each `$?` stands for the next value, unless one of them is undefined. */
  and(clause: string, ...values: unknown[]): Conditions {
    if (values.includes(undefined)) return this;
    let index = this.parameters.length;
    const numbered = clause.replaceAll('$?', () => `$${++index}`);
    return new Conditions([...this.clauses, `(${numbered})`], [...this.parameters, ...values]);
  }

  get text(): string {
    return this.clauses.join(' AND ') || 'true';
  }
}

export function inWorkspace(workspaceId: string): Conditions {
  return new Conditions().and('workspace_id = $?', uuidOf(workspaceId));
}
