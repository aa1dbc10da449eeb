import { Body, Controller, Get, Patch, Post, Query } from '@nestjs/common';
import { ApiCreatedResponse, ApiOkResponse } from '@nestjs/swagger';
import { Identities, toIdentity, type IdentityRow } from '@mailtrail/outreach';
import { WorkspaceId } from '../http/key-guard';
import {
  Identity,
  IdentityCreation,
  IdentityPage,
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
  create(@WorkspaceId() workspaceId: string, @Body() body: IdentityCreation): Promise<Identity> {
    return this.identities.create(workspaceId, body);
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
  get(@Named() identity: IdentityRow): Identity {
    return toIdentity(identity);
  }

  @Patch(':handle')
  @OnIdentity('manage', 'Rename an identity, or stop or resume its sending')
  @ApiOkResponse({ type: Identity })
  update(@Named() identity: IdentityRow, @Body() body: IdentityUpdate): Promise<Identity> {
    return this.identities.update(identity, body);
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
  reschedule(@Named() identity: IdentityRow, @Body() body: SchedulingUpdate): Promise<Scheduling> {
    return this.identities.reschedule(identity, body);
  }
}
