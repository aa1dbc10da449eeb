import { Body, Controller, Delete, Get, HttpCode, Patch, Post, Query } from '@nestjs/common';
import { ApiCreatedResponse, ApiNoContentResponse, ApiOkResponse } from '@nestjs/swagger';
import { Identities, type IdentityRow } from '@mailtrail/outreach';
import { WorkspaceId } from '../access/caller';
import { Audit, type Auditor } from '../audit/audit';
import {
  Identity,
  IdentityCreation,
  IdentityPage,
  IdentitySummary,
  IdentityUpdate,
  ListQuery,
  Scheduling,
  SchedulingUpdate,
} from './identities.dto';
import { Named, OnIdentities, OnIdentity } from './route';

@Controller('v1/identities')
export class IdentitiesController {
  constructor(private readonly identities: Identities) {}

  @Post()
  @OnIdentities('manage', 'Create an outreach identity')
  @ApiCreatedResponse({ type: Identity })
  async create(
    @WorkspaceId() workspaceId: string,
    @Body() body: IdentityCreation,
    @Audit() audit: Auditor,
  ): Promise<Identity> {
    const created = await this.identities.create(workspaceId, body);
    await audit({ action: 'identity.created', subject: created.handle, detail: body });
    return created;
  }

  @Get()
  @OnIdentities('read', 'List outreach identities')
  @ApiOkResponse({ type: IdentityPage })
  list(@WorkspaceId() workspaceId: string, @Query() query: ListQuery): Promise<IdentityPage> {
    return this.identities.page(workspaceId, query);
  }

  @Get(':handle')
  @OnIdentity('read', 'Get an identity')
  @ApiOkResponse({ type: Identity })
  get(@Named() identity: IdentityRow): Promise<Identity> {
    return this.identities.describe(identity);
  }

  @Get(':handle/summary')
  @OnIdentity('read', "Count an identity's conversations, and its queued and unsent mail")
  @ApiOkResponse({ type: IdentitySummary })
  summary(@Named() identity: IdentityRow): Promise<IdentitySummary> {
    return this.identities.summarise(identity);
  }

  @Patch(':handle')
  @OnIdentity('manage', 'Rename an identity, or stop or resume its sending')
  @ApiOkResponse({ type: Identity })
  async update(
    @Named() identity: IdentityRow,
    @Body() body: IdentityUpdate,
    @Audit() audit: Auditor,
  ): Promise<Identity> {
    const changed = await this.identities.update(identity, body);
    await audit({ action: 'identity.changed', subject: identity.handle, detail: body });
    return changed;
  }

  @Delete(':handle')
  @HttpCode(204)
  @OnIdentity('manage', 'Delete an identity, and suppress those who asked it to stop')
  @ApiNoContentResponse()
  async remove(@Named() identity: IdentityRow, @Audit() audit: Auditor): Promise<void> {
    await this.identities.remove(identity);
    await audit({ action: 'identity.deleted', subject: identity.handle });
  }

  @Get(':handle/scheduling')
  @OnIdentity('read', "Get an identity's working hours and pacing")
  @ApiOkResponse({ type: Scheduling })
  scheduling(@Named() identity: IdentityRow): Scheduling {
    return identity.scheduling;
  }

  @Patch(':handle/scheduling')
  @OnIdentity('manage', "Change an identity's working hours and pacing")
  @ApiOkResponse({ type: Scheduling })
  async reschedule(
    @Named() identity: IdentityRow,
    @Body() body: SchedulingUpdate,
    @Audit() audit: Auditor,
  ): Promise<Scheduling> {
    const scheduling = await this.identities.reschedule(identity, body);
    await audit({ action: 'identity.changed', subject: identity.handle, detail: body });
    return scheduling;
  }
}
