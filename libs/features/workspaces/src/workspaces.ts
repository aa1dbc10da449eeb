import { Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { idOf, idPattern, InputError, newId, uuidOf } from '@mailtrail/events';

export interface Workspace {
  id: string;
  name: string;
  is_default: boolean;
  created_at: string;
}

const NAME = /^[^\p{C}]{1,100}$/u;

@Injectable()
export class Workspaces {
  constructor(private readonly database: Database) {}

  /** The first workspace, which takes the raw records that name none. Made on first use. */
  async ensureDefault(): Promise<Workspace> {
    const [existing] = await this.select('is_default');
    if (existing) return existing;
    await this.database.query(
      `INSERT INTO workspaces (id, name, is_default) VALUES ($1, 'default', true) ON CONFLICT DO NOTHING`,
      [uuidOf(newId('ws'))],
    );
    return this.get('default');
  }

  async create(name: string): Promise<Workspace> {
    if (!NAME.test(name) || idPattern('ws').test(name)) {
      throw new InputError('a workspace name is 1 to 100 printable characters, and not an id');
    }
    const created = await this.database.query(
      'INSERT INTO workspaces (id, name) VALUES ($1, $2) ON CONFLICT DO NOTHING RETURNING id',
      [uuidOf(newId('ws')), name],
    );
    if (created.length === 0) throw new InputError(`a workspace named "${name}" exists already`);
    return this.get(name);
  }

  async get(idOrName: string): Promise<Workspace> {
    const [found] = idPattern('ws').test(idOrName)
      ? await this.select('id = $1', uuidOf(idOrName))
      : await this.select('name = $1', idOrName);
    if (found) return found;
    throw new InputError(`there is no workspace "${idOrName}"; see "mailtrail workspaces list"`);
  }

  list(): Promise<Workspace[]> {
    return this.select('true');
  }

  /** Those of the ids that exist, and the default workspace. */
  findWithDefault(ids: string[]): Promise<Workspace[]> {
    return this.select('is_default OR id = ANY ($1)', ids.map(uuidOf));
  }

  private async select(condition: string, ...parameters: unknown[]): Promise<Workspace[]> {
    const rows = await this.database.query<Workspace>(
      `SELECT id, name, is_default, created_at FROM workspaces WHERE ${condition} ORDER BY id`,
      parameters,
    );
    return rows.map((row) => ({ ...row, id: idOf('ws', row.id) }));
  }
}
