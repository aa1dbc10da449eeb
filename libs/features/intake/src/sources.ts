import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import {
  Database,
  inWorkspace,
  paginate,
  SecretBox,
  type Page,
  type PageRequest,
} from '@mailtrail/database';
import { idOf, newId, type FormatName } from '@mailtrail/events';
import { Repository } from 'typeorm';
import { SourceEntity } from './source.entity';

export interface Source {
  id: string;
  name: string;
  format: FormatName;
  timezone: string;
  /** How far a signed call's time may be from now. Null if its calls carry none. */
  tolerance_seconds: number | null;
  has_secret: boolean;
  created_at: string;
}

/** A source with what it takes to check its calls. */
export interface UnsealedSource extends Source {
  workspaceId: string;
  secret?: string;
}

export type NewSource = Omit<Source, 'id' | 'has_secret' | 'created_at'> & { secret?: string };
export type SourceChanges = Partial<Omit<NewSource, 'format'>>;

/** The callers that have an intake URL of their own. */
@Injectable()
export class Sources {
  constructor(
    @InjectRepository(SourceEntity) private readonly rows: Repository<SourceEntity>,
    private readonly database: Database,
    private readonly box: SecretBox,
  ) {}

  async create(workspaceId: string, given: NewSource): Promise<Source> {
    const id = newId('src');
    const { name, format, timezone, tolerance_seconds, secret } = given;
    await this.rows.insert({
      id,
      workspace_id: workspaceId,
      name,
      format,
      timezone,
      tolerance_seconds,
      sealed_secret: this.seal(secret, id),
    });
    return toSource(await this.rows.findOneByOrFail({ id }));
  }

  page(workspaceId: string, request: PageRequest): Promise<Page<Source>> {
    return paginate(
      this.database,
      {
        table: 'sources',
        where: inWorkspace(workspaceId),
        orderBy: ['id'],
        direction: 'DESC',
        toItem: (row: SourceEntity) => ({ ...toSource(row), id: idOf('src', row.id) }),
      },
      request,
    );
  }

  async get(workspaceId: string, id: string): Promise<Source | undefined> {
    const row = await this.rows.findOneBy({ id, workspace_id: workspaceId });
    return row ? toSource(row) : undefined;
  }

  /** For a call to an intake URL, which names no workspace. */
  async unseal(id: string): Promise<UnsealedSource | undefined> {
    const row = await this.rows.findOneBy({ id });
    if (!row) return undefined;
    const secret = row.sealed_secret ? this.box.unseal(row.sealed_secret, id) : undefined;
    return { ...toSource(row), workspaceId: row.workspace_id, secret };
  }

  async update(
    workspaceId: string,
    id: string,
    { name, timezone, tolerance_seconds, secret }: SourceChanges,
  ): Promise<Source | undefined> {
    const changes = {
      name,
      timezone,
      tolerance_seconds: tolerance_seconds ?? undefined,
      sealed_secret: this.seal(secret, id),
    };
    if (Object.values(changes).some((value) => value !== undefined)) {
      await this.rows.update({ id, workspace_id: workspaceId }, changes);
    }
    return this.get(workspaceId, id);
  }

  /** Answers whether there was such a source. */
  async delete(workspaceId: string, id: string): Promise<boolean> {
    const { affected } = await this.rows.delete({ id, workspace_id: workspaceId });
    return affected === 1;
  }

  private seal(secret: string | undefined, id: string): Buffer | undefined {
    return secret === undefined ? undefined : this.box.seal(secret, id);
  }
}

function toSource(row: SourceEntity): Source {
  const { id, name, format, timezone, tolerance_seconds, created_at } = row;
  const has_secret = row.sealed_secret !== null;
  return { id, name, format, timezone, tolerance_seconds, has_secret, created_at };
}
