import { Body, Controller, Delete, Get, HttpCode, Patch, Post, Query } from '@nestjs/common';
import { ApiCreatedResponse, ApiNoContentResponse, ApiOkResponse } from '@nestjs/swagger';
import { AddressGuard } from '@mailtrail/net';
import { Endpoints, SigningSecrets } from '@mailtrail/webhooks';
import { WorkspaceId } from '../access/caller';
import { Operation } from '../access/operation';
import { IdParam } from '../http/validation';
import { checkDestination } from './check-destination';
import { checkSubscriptions } from './check-subscriptions';
import {
  CreatedEndpoint,
  EndpointCreation,
  EndpointPage,
  EndpointQuery,
  EndpointUpdate,
  RotatedSecret,
  WebhookEndpoint,
} from './endpoints.dto';

@Controller('v1/webhooks')
export class EndpointsController {
  constructor(
    private readonly endpoints: Endpoints,
    private readonly secrets: SigningSecrets,
    private readonly guard: AddressGuard,
  ) {}

  @Post()
  @Operation('manage', 'Create a webhook endpoint')
  @ApiCreatedResponse({ type: CreatedEndpoint })
  async create(
    @WorkspaceId() workspaceId: string,
    @Body() body: EndpointCreation,
  ): Promise<CreatedEndpoint> {
    checkSubscriptions(body.stream, body.events);
    await checkDestination(this.guard, body.url);
    return this.endpoints.create(workspaceId, body);
  }

  @Get()
  @Operation('read', 'List webhook endpoints')
  @ApiOkResponse({ type: EndpointPage })
  async list(
    @WorkspaceId() workspaceId: string,
    @Query() query: EndpointQuery,
  ): Promise<EndpointPage> {
    const page = await this.endpoints.page(workspaceId, query);
    if (query.include_total !== 'true') return page;
    return { ...page, total: await this.endpoints.count(workspaceId) };
  }

  @Get(':id')
  @Operation('read', 'Get a webhook endpoint')
  @ApiOkResponse({ type: WebhookEndpoint })
  get(
    @WorkspaceId() workspaceId: string,
    @IdParam('whk', 'webhook endpoint') id: string,
  ): Promise<WebhookEndpoint> {
    return this.endpoints.get(workspaceId, id);
  }

  @Patch(':id')
  @Operation('manage', 'Change, pause or resume a webhook endpoint')
  @ApiOkResponse({ type: WebhookEndpoint })
  async update(
    @WorkspaceId() workspaceId: string,
    @IdParam('whk', 'webhook endpoint') id: string,
    @Body() body: EndpointUpdate,
  ): Promise<WebhookEndpoint> {
    if (body.events) checkSubscriptions((await this.get(workspaceId, id)).stream, body.events);
    if (body.url) await checkDestination(this.guard, body.url);
    return this.endpoints.update(workspaceId, id, body);
  }

  @Delete(':id')
  @HttpCode(204)
  @Operation('manage', 'Delete a webhook endpoint and end its pending deliveries')
  @ApiNoContentResponse()
  delete(
    @WorkspaceId() workspaceId: string,
    @IdParam('whk', 'webhook endpoint') id: string,
  ): Promise<void> {
    return this.endpoints.delete(workspaceId, id);
  }

  @Post(':id/rotate-secret')
  @HttpCode(200)
  @Operation('manage', 'Make a new signing secret; the old one also signs for 24 hours')
  @ApiOkResponse({ type: RotatedSecret })
  async rotateSecret(
    @WorkspaceId() workspaceId: string,
    @IdParam('whk', 'webhook endpoint') id: string,
  ): Promise<RotatedSecret> {
    return { secret: await this.secrets.rotate(workspaceId, id) };
  }
}
