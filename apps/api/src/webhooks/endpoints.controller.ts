import { isDeepStrictEqual } from 'node:util';
import { Body, Controller, Delete, Get, HttpCode, Patch, Post, Query } from '@nestjs/common';
import { ApiCreatedResponse, ApiNoContentResponse, ApiOkResponse } from '@nestjs/swagger';
import type { Reach } from '@mailtrail/events';
import { AddressGuard } from '@mailtrail/net';
import { Endpoints, SigningSecrets, type Endpoint } from '@mailtrail/webhooks';
import { CallerReach } from '../access/caller';
import { subaccountFor } from '../access/named-subaccount';
import { Operation } from '../access/operation';
import { Audit, type Auditor } from '../audit/audit';
import { invalid } from '../http/api-error';
import { IdParam } from '../http/validation';
import { checkDestination } from './check-destination';
import { checkSubscriptions } from './check-subscriptions';
import { deedOn, withoutQuery } from './deed-on';
import {
  CreatedEndpoint,
  EndpointCreation,
  EndpointPage,
  EndpointQuery,
  EndpointUpdate,
  RotatedSecret,
  WebhookEndpoint,
} from './endpoints.dto';

const SETTINGS = [
  'url',
  'description',
  'stream',
  'events',
  'include',
  'subaccount_id',
  'rate_limit',
  'status',
] as const;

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
    @CallerReach() reach: Reach,
    @Body() { subaccount_id, ...body }: EndpointCreation,
    @Audit() audit: Auditor,
  ): Promise<CreatedEndpoint> {
    const given = { ...body, subaccount_id: subaccountFor(reach, subaccount_id) ?? null };
    checkSubscriptions(given);
    await checkDestination(this.guard, given.url);
    const created = await this.endpoints.create(reach.workspaceId, given);
    await audit(deedOn(created, 'webhook.created', changesIn(created)));
    return created;
  }

  @Get()
  @Operation('read', 'List webhook endpoints')
  @ApiOkResponse({ type: EndpointPage })
  async list(@CallerReach() reach: Reach, @Query() query: EndpointQuery): Promise<EndpointPage> {
    const within = { ...reach, subaccountId: subaccountFor(reach, query.subaccount_id) };
    const page = await this.endpoints.page(within, query);
    if (query.include_total !== 'true') return page;
    return { ...page, total: await this.endpoints.count(within) };
  }

  @Get(':id')
  @Operation('read', 'Get a webhook endpoint')
  @ApiOkResponse({ type: WebhookEndpoint })
  get(
    @CallerReach() reach: Reach,
    @IdParam('whk', 'webhook endpoint') id: string,
  ): Promise<WebhookEndpoint> {
    return this.endpoints.get(reach, id);
  }

  @Patch(':id')
  @Operation('manage', 'Change, pause or resume a webhook endpoint')
  @ApiOkResponse({ type: WebhookEndpoint })
  async update(
    @CallerReach() reach: Reach,
    @IdParam('whk', 'webhook endpoint') id: string,
    @Body() { subaccount_id, ...changes }: EndpointUpdate,
    @Audit() audit: Auditor,
  ): Promise<WebhookEndpoint> {
    const endpoint = await this.endpoints.get(reach, id);
    subaccountFor(reach, subaccount_id);
    if (subaccount_id !== undefined && subaccount_id !== endpoint.subaccount_id) {
      const message =
        "it cannot be changed, since the endpoint's deliveries are of that mail; create another";
      throw invalid({ param: 'subaccount_id', message });
    }
    checkSubscriptions({ ...endpoint, ...changes });
    if (changes.url) await checkDestination(this.guard, changes.url);

    const { before, after } = await this.endpoints.update(reach, id, changes);
    const detail = changesIn(after, before);
    if (Object.keys(detail).length > 0) await audit(deedOn(after, 'webhook.changed', detail));
    return after;
  }

  @Delete(':id')
  @HttpCode(204)
  @Operation('manage', 'Delete a webhook endpoint and end its pending deliveries')
  @ApiNoContentResponse()
  async delete(
    @CallerReach() reach: Reach,
    @IdParam('whk', 'webhook endpoint') id: string,
    @Audit() audit: Auditor,
  ): Promise<void> {
    await audit(deedOn(await this.endpoints.delete(reach, id), 'webhook.deleted'));
  }

  @Post(':id/rotate-secret')
  @HttpCode(200)
  @Operation('manage', 'Make a new signing secret; the old one also signs for 24 hours')
  @ApiOkResponse({ type: RotatedSecret })
  async rotateSecret(
    @CallerReach() reach: Reach,
    @IdParam('whk', 'webhook endpoint') id: string,
    @Audit() audit: Auditor,
  ): Promise<RotatedSecret> {
    const secret = await this.secrets.rotate(reach, id);
    await audit(deedOn(await this.get(reach, id), 'webhook.secret_rotated'));
    return { secret };
  }
}

/** The settings that are new, as the audit trail may show them. */
function changesIn(after: Endpoint, before?: Endpoint): object {
  const shown = { ...after, url: withoutQuery(after.url) };
  const changed = SETTINGS.filter((name) => !isDeepStrictEqual(after[name], before?.[name]));
  return Object.fromEntries(changed.map((name) => [name, shown[name]]));
}
