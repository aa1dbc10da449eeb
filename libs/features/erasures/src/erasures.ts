import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { SecretBox } from '@mailtrail/database';
import { newId, uuidOf } from '@mailtrail/events';
import { IsNull, Repository } from 'typeorm';
import { z } from 'zod';
import { digester } from './digest';
import { ErasureEntity } from './erasure.entity';

export const MAX_PENDING_ERASURES = 1000;

export const erasureSchema = z.object({
  id: z.string(),
  status: z.enum(['pending', 'completed']),
  waiting_for: z
    .string()
    .nullable()
    .describe('The consumer group that has yet to get through its input.'),
  rows_changed: z.int().describe('So far. 0 at the end means that the address was not found.'),
  created_at: z.iso.datetime(),
  completed_at: z.iso.datetime().nullable(),
});

export type Erasure = z.output<typeof erasureSchema>;

/** Requests to erase an address. The projector carries them out. */
@Injectable()
export class Erasures {
  constructor(
    @InjectRepository(ErasureEntity) private readonly rows: Repository<ErasureEntity>,
    private readonly secrets: SecretBox,
  ) {}

  /** Gives nothing if the workspace has too many waiting. */
  async request(workspaceId: string, address: string): Promise<Erasure | undefined> {
    const waiting = await this.rows.countBy({ workspace_id: workspaceId, completed_at: IsNull() });
    if (waiting >= MAX_PENDING_ERASURES) return undefined;
    const id = newId('era');
    await this.rows.insert({
      id,
      workspace_id: workspaceId,
      digest: digester(this.secrets)(workspaceId, address),
      sealed_address: this.secrets.seal(address, uuidOf(id)),
    });
    return this.get(workspaceId, id);
  }

  async get(workspaceId: string, id: string): Promise<Erasure | undefined> {
    const row = await this.rows.findOneBy({ id, workspace_id: workspaceId });
    if (!row) return undefined;
    const { waiting_for, rows_changed, created_at, completed_at } = row;
    const status = completed_at === null ? 'pending' : 'completed';
    return {
      id,
      status,
      waiting_for,
      rows_changed: Number(rows_changed),
      created_at,
      completed_at,
    };
  }
}
