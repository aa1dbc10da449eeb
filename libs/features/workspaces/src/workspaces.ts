import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { insertUnlessTaken, type Database } from '@mailtrail/database';
import { ConflictError, idPattern, InputError, newId } from '@mailtrail/events';
import { In, Not, Repository } from 'typeorm';
import { z } from 'zod';
import { WorkspaceEntity } from './workspace.entity';

export type Workspace = WorkspaceEntity;

const NAME_RULE = 'a workspace name is 1 to 100 printable characters, and not an id';

export const workspaceNameSchema = z
  .string()
  .refine((name) => /^[^\p{C}]{1,100}$/u.test(name) && !idPattern('ws').test(name), NAME_RULE);

@Injectable()
export class Workspaces {
  constructor(
    @InjectRepository(WorkspaceEntity) private readonly rows: Repository<WorkspaceEntity>,
  ) {}

  /** For a caller outside Nest. */
  static on(database: Database): Workspaces {
    return new Workspaces(database.repository(WorkspaceEntity));
  }

  /** The first workspace, which takes the raw records that name none. Made on first use. */
  async ensureDefault(): Promise<Workspace> {
    const existing = await this.rows.findOneBy({ is_default: true });
    if (existing) return existing;
    await this.addUnlessTaken({ name: 'default', is_default: true });
    return this.get('default');
  }

  async create(name: string): Promise<Workspace> {
    if (!workspaceNameSchema.safeParse(name).success) throw new InputError(NAME_RULE);
    const created = await this.addUnlessTaken({ name, is_default: false });
    if (created) return created;
    throw taken(name);
  }

  async rename(id: string, name: string): Promise<void> {
    if (await this.rows.existsBy({ id: Not(id), name })) throw taken(name);
    await this.rows.update({ id }, { name });
  }

  async get(idOrName: string): Promise<Workspace> {
    const found = await this.rows.findOneBy(
      idPattern('ws').test(idOrName) ? { id: idOrName } : { name: idOrName },
    );
    if (found) return found;
    throw new InputError(`there is no workspace "${idOrName}"; see "mailtrail workspaces list"`);
  }

  list(): Promise<Workspace[]> {
    return this.rows.find({ order: { id: 'ASC' } });
  }

  /** Those of the ids that exist, and the default workspace. */
  findWithDefault(ids: string[]): Promise<Workspace[]> {
    return this.rows.findBy([{ is_default: true }, { id: In(ids) }]);
  }

  private async addUnlessTaken(
    workspace: Pick<Workspace, 'name' | 'is_default'>,
  ): Promise<Workspace | null> {
    const id = newId('ws');
    await insertUnlessTaken(this.rows, { id, ...workspace });
    return this.rows.findOneBy({ id });
  }
}

function taken(name: string): ConflictError {
  return new ConflictError(`a workspace named "${name}" exists already`, 'name_taken');
}
