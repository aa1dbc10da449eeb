import { Injectable } from '@nestjs/common';
import { AuditTrail, type Deed } from '@mailtrail/audit';
import { Database, inWorkspace, paginate, type Page, type PageRequest } from '@mailtrail/database';
import { ConflictError, idOf, NotFoundError, type Reach } from '@mailtrail/events';
import { IsNull } from 'typeorm';
import { ApiKeyEntity } from './api-key.entity';
import { ApiKeys, generateApiKey, grantOfKey, labelOf, type ApiKey } from './api-keys';
import { ExcessError, refuseExcess, type Administrator } from './grant';

/** That are not revoked, in one workspace, and again in each of its subaccounts. */
export const MAX_KEYS = 1000;

export type KeyRequest = Pick<ApiKey, 'name' | 'scopes' | 'subaccount_id'>;

export interface KeysRequest extends PageRequest {
  revoked?: boolean;
  /** A part of the name, the last four characters or the subaccount. */
  q?: string;
}

/** Makes and revokes keys on somebody's behalf. Nobody can make or end one with more reach than their own. */
@Injectable()
export class KeyEditor {
  private readonly trail: AuditTrail;

  constructor(private readonly database: Database) {
    this.trail = new AuditTrail(database);
  }

  /** Newest first. */
  page(reach: Reach, { revoked = false, q, ...request }: KeysRequest): Promise<Page<ApiKey>> {
    const where = inWorkspace(reach.workspaceId)
      .and('subaccount_id = $?', reach.subaccountId)
      .and('(revoked_at IS NOT NULL) = $?', revoked)
      .and(`strpos(lower(concat_ws(E'\\n', name, last_four, subaccount_id)), lower($?)) > 0`, q);
    const toItem = (row: ApiKey): ApiKey => ({
      ...row,
      id: idOf('key', row.id),
      workspace_id: reach.workspaceId,
    });
    return paginate(
      this.database,
      { table: 'api_keys', where, orderBy: ['id'], direction: 'DESC', toItem },
      request,
    );
  }

  create(
    by: Administrator,
    request: KeyRequest,
    region?: string,
  ): Promise<{ key: ApiKey; secret: string }> {
    const { name, scopes, subaccount_id } = request;
    const { workspaceId } = by;
    const secret = generateApiKey(region);
    return this.database.atomically(async () => {
      refuseExcess('This key', grantOfKey(request), by);
      if (subaccount_id !== null && scopes.includes('operator'))
        throw new ExcessError(
          'The "operator" scope is for the whole server, so a subaccount\'s key cannot have it.',
        );
      const peers = await this.database.repository(ApiKeyEntity).countBy({
        workspace_id: workspaceId,
        subaccount_id: subaccount_id ?? IsNull(),
        revoked_at: IsNull(),
      });
      if (peers >= MAX_KEYS && by.type !== 'command_line')
        throw new ConflictError(
          `The limit is ${MAX_KEYS} keys. Revoke one first.`,
          'too_many_keys',
        );
      const subaccountId = subaccount_id ?? undefined;
      const key = await ApiKeys.on(this.database).add(secret, {
        workspaceId,
        name,
        scopes,
        subaccountId,
      });
      await this.trail.record(by, { action: 'key.created', ...aboutKey(key) });
      return { key, secret };
    });
  }

  /** To revoke a key again changes nothing. */
  revoke(by: Administrator, id: string): Promise<void> {
    const rows = this.database.repository(ApiKeyEntity);
    return this.database.atomically(async () => {
      const key = await rows.findOneBy({ id, workspace_id: by.workspaceId });
      if (!key || (by.subaccountId !== undefined && key.subaccount_id !== by.subaccountId))
        throw new NotFoundError('key');
      refuseExcess('This key', grantOfKey(key), by);
      const { affected } = await rows.update(
        { id, revoked_at: IsNull() },
        { revoked_at: () => 'now()' },
      );
      if (affected) await this.trail.record(by, { action: 'key.revoked', ...aboutKey(key) });
    });
  }
}

/** A key, as an audit entry tells of it. */
export function aboutKey(key: ApiKey): Omit<Deed, 'action'> {
  const { id, scopes, subaccount_id } = key;
  return { subject: labelOf(key), subject_id: id, detail: { scopes, subaccount_id } };
}
