import { Body, Controller, Delete, Get, HttpCode, Inject, Post, Query } from '@nestjs/common';
import { ApiCreatedResponse, ApiNoContentResponse, ApiOkResponse } from '@nestjs/swagger';
import { SETTINGS } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { KeyEditor, type ApiKey } from '@mailtrail/workspaces';
import { limitOf, WhoCalls, type Caller } from '../access/caller';
import { Operation } from '../access/operation';
import { Audit, type Auditor } from '../audit/audit';
import { ApiError } from '../http/api-error';
import { IdParam } from '../http/validation';
import { GivesAccess } from './idempotency/gives-access';
import { CreatedKey, Key, KeyCreation, KeyPage, KeysQuery, type ListedKey } from './keys.dto';

@Controller('v1')
export class KeysController {
  constructor(
    private readonly keys: KeyEditor,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  @Get('key')
  @Operation(null, 'The key itself, and what it may do')
  @ApiOkResponse({ type: Key })
  own(@WhoCalls() caller: Caller): Key {
    const { id, name, last_four, scopes } = keyOf(caller);
    return { id, name, last_four, scopes, subaccount_id: caller.subaccountId };
  }

  @Post('key/sign-ins')
  @HttpCode(204)
  @Operation(null, 'Record that somebody has signed in to the console with the key')
  @ApiNoContentResponse()
  signIn(@WhoCalls() caller: Caller, @Audit() audit: Auditor): Promise<void> {
    return audit({ action: 'key.signed_in', subject: caller.name, subject_id: keyOf(caller).id });
  }

  @Post('keys')
  @GivesAccess()
  @Operation('administer', "Create a key, with no more reach than the caller's")
  @ApiCreatedResponse({ type: CreatedKey })
  async create(@WhoCalls() caller: Caller, @Body() body: KeyCreation): Promise<CreatedKey> {
    const request = Object.assign(body, { subaccount_id: limitOf(body, caller) });
    const { key, secret } = await this.keys.create(caller, request, this.settings.region);
    return Object.assign(listed(key), { key: secret });
  }

  @Get('keys')
  @Operation('administer', 'List keys, newest first')
  @ApiOkResponse({ type: KeyPage })
  async list(@WhoCalls() caller: Caller, @Query() query: KeysQuery): Promise<KeyPage> {
    const page = await this.keys.page(caller, query);
    return { ...page, data: page.data.map(listed) };
  }

  @Delete('keys/:id')
  @HttpCode(204)
  @Operation('administer', 'Revoke a key for good')
  @ApiNoContentResponse()
  revoke(@WhoCalls() caller: Caller, @IdParam('key', 'key') id: string): Promise<void> {
    return this.keys.revoke(caller, id);
  }
}

function keyOf({ key }: Caller): ApiKey {
  if (key) return key;
  throw new ApiError(403, 'not_a_key', 'This route is for keys. See GET /v1/caller.');
}

function listed(key: ApiKey): ListedKey {
  const { id, name, last_four, scopes, subaccount_id, created_at, revoked_at } = key;
  return { id, name, last_four, scopes, subaccount_id, created_at, revoked_at };
}
