import { Body, Controller, Delete, Get, HttpCode, Post, Query, Res } from '@nestjs/common';
import { ApiCreatedResponse, ApiNoContentResponse, ApiOkResponse } from '@nestjs/swagger';
import { relayHostFault } from '@mailtrail/lifecycle';
import { Relays, relaySchema } from '@mailtrail/relays';
import type { FastifyReply } from 'fastify';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { WorkspaceId } from '../access/caller';
import { Operation } from '../access/operation';
import { Audit, type Auditor } from '../audit/audit';
import { pageOf, pageQuery } from '../http/paging';
import { IdParam, searchText } from '../http/validation';

const host = z
  .string()
  .superRefine((text, context) => {
    const message = relayHostFault(text);
    if (message) context.addIssue({ code: 'custom', message });
  })
  .describe('A name or an IP address as logs give it, in which `*` stands for any text.');

const matching = searchText.optional().describe('Only relays that fit this name or address.');

class NewRelay extends createZodDto(z.strictObject({ host })) {}
class RelayQuery extends createZodDto(pageQuery({ matching })) {}
export class Relay extends createZodDto(relaySchema) {}
export class RelayPage extends createZodDto(pageOf(relaySchema)) {}

@Controller('v1/relays')
export class RelaysController {
  constructor(private readonly relays: Relays) {}

  @Post()
  @Operation('manage', 'Name a relay, so that mail that it takes is not counted as delivered')
  @ApiCreatedResponse({ type: Relay })
  @ApiOkResponse({ type: Relay, description: 'The host was named already.' })
  async name(
    @WorkspaceId() workspaceId: string,
    @Body() body: NewRelay,
    @Res({ passthrough: true }) reply: FastifyReply,
    @Audit() audit: Auditor,
  ): Promise<Relay> {
    const { relay, isNew } = await this.relays.name(workspaceId, body.host);
    if (isNew) await audit({ action: 'relay.created', subject: relay.host, subject_id: relay.id });
    reply.status(isNew ? 201 : 200);
    return relay;
  }

  @Get()
  @Operation('read', 'List named relays, newest first')
  @ApiOkResponse({ type: RelayPage })
  list(@WorkspaceId() workspaceId: string, @Query() query: RelayQuery): Promise<RelayPage> {
    return this.relays.page(workspaceId, query);
  }

  @Delete(':id')
  @HttpCode(204)
  @Operation('manage', 'Remove a named relay. Stored mail stays as it is')
  @ApiNoContentResponse()
  async delete(
    @WorkspaceId() workspaceId: string,
    @IdParam('rly', 'relay') id: string,
    @Audit() audit: Auditor,
  ): Promise<void> {
    const { host } = await this.relays.delete(workspaceId, id);
    await audit({ action: 'relay.deleted', subject: host, subject_id: id });
  }
}
