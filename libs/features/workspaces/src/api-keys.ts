import { hash, randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { insertUnlessTaken, type Database } from '@mailtrail/database';
import { idPattern, InputError, newId } from '@mailtrail/events';
import { IsNull, Repository } from 'typeorm';
import { ApiKeyEntity } from './api-key.entity';
import type { Grant } from './grant';
import { permissionsOfKey, type Scope } from './scopes';

export type ApiKey = Omit<ApiKeyEntity, 'hash'>;

export interface NewApiKey {
  workspaceId: string;
  name: string;
  scopes: readonly Scope[];
  subaccountId?: string;
}

export function generateApiKey(region?: string): string {
  return ['mt', region ?? [], randomBytes(24).toString('hex')].flat().join('_');
}

/** The region that a generated key was made in, if that had a name. */
export function regionOf(secret: string): string | undefined {
  return /^mt_([a-z\d]{1,16})_[\da-f]{48}$/.exec(secret)?.[1];
}

/** What people call a key. Names need not differ, and may be empty. */
export function labelOf({ name, last_four }: ApiKey): string {
  return `${name || 'key'} (…${last_four})`;
}

export function grantOfKey(key: Pick<ApiKey, 'scopes' | 'subaccount_id'>): Grant {
  return {
    permissions: permissionsOfKey(key.scopes),
    subaccountId: key.subaccount_id ?? undefined,
  };
}

/** Only a key's hash is stored. A fast one will do, since keys are random and not passwords. */
@Injectable()
export class ApiKeys {
  private readonly lookUps = new Map<string, Promise<ApiKey | undefined>>();

  constructor(@InjectRepository(ApiKeyEntity) private readonly rows: Repository<ApiKeyEntity>) {}

  /** For a caller outside Nest. */
  static on(database: Database): ApiKeys {
    return new ApiKeys(database.repository(ApiKeyEntity));
  }

  /** Stores a key. One that is known already stays as it is, revoked or not. */
  async add(
    secret: string,
    { workspaceId, name, scopes, subaccountId }: NewApiKey,
  ): Promise<ApiKey> {
    await insertUnlessTaken(this.rows, {
      id: newId('key'),
      workspace_id: workspaceId,
      name,
      hash: digest(secret),
      last_four: secret.slice(-4),
      scopes: [...new Set(scopes)],
      subaccount_id: subaccountId ?? null,
    });
    return this.rows.findOneByOrFail({ hash: digest(secret) });
  }

  /** Requests that come together share a look-up, so that one key's burst does not fill the pool. */
  authenticate(secret: string): Promise<ApiKey | undefined> {
    let lookUp = this.lookUps.get(secret);
    if (!lookUp) {
      lookUp = this.rows
        .findOneBy({ hash: digest(secret), revoked_at: IsNull() })
        .then((key) => key ?? undefined)
        .finally(() => this.lookUps.delete(secret));
      this.lookUps.set(secret, lookUp);
    }
    return lookUp;
  }

  list(workspaceId?: string): Promise<ApiKey[]> {
    const where = workspaceId === undefined ? {} : { workspace_id: workspaceId };
    return this.rows.find({ where, order: { id: 'ASC' } });
  }

  async get(id: string): Promise<ApiKey> {
    const key = idPattern('key').test(id) && (await this.rows.findOneBy({ id }));
    if (key) return key;
    throw new InputError('there is no key with that id; "mailtrail keys list" shows the ids');
  }
}

function digest(secret: string): Buffer {
  return hash('sha256', secret, 'buffer');
}
