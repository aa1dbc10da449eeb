import { Controller, Get } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import { Database } from '@mailtrail/database';
import { uuidOf, type Reach } from '@mailtrail/events';
import { hasEmailEndpoints } from '@mailtrail/webhooks';
import { Workspaces } from '@mailtrail/workspaces';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { CallerReach } from '../access/caller';
import { Operation } from '../access/operation';

export class Workspace extends createZodDto(
  z.object({
    id: z.string(),
    uuid: z.uuid(),
    name: z.string(),
    has_webhooks: z
      .boolean()
      .describe('It has an endpoint for email events, so old mail should be sent as a backfill.'),
  }),
) {}

@Controller('v1/workspace')
export class WorkspaceController {
  constructor(
    private readonly workspaces: Workspaces,
    private readonly database: Database,
  ) {}

  @Get()
  @Operation(null, "The key's workspace")
  @ApiOkResponse({ type: Workspace })
  async get(@CallerReach() { workspaceId: id }: Reach): Promise<Workspace> {
    const { name } = await this.workspaces.get(id);
    return { id, uuid: uuidOf(id), name, has_webhooks: await hasEmailEndpoints(this.database, id) };
  }
}
