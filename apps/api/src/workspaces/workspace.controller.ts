import { Body, Controller, Get, Patch } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import { Database } from '@mailtrail/database';
import { uuidOf, type Reach } from '@mailtrail/events';
import { hasEmailEndpoints } from '@mailtrail/webhooks';
import { workspaceNameSchema, Workspaces } from '@mailtrail/workspaces';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { CallerReach, WorkspaceId } from '../access/caller';
import { Operation } from '../access/operation';
import { Audit, type Auditor } from '../audit/audit';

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

class WorkspaceUpdate extends createZodDto(z.strictObject({ name: workspaceNameSchema })) {}

@Controller('v1/workspace')
export class WorkspaceController {
  constructor(
    private readonly workspaces: Workspaces,
    private readonly database: Database,
  ) {}

  @Get()
  @Operation(null, "The caller's workspace")
  @ApiOkResponse({ type: Workspace })
  async get(@CallerReach() reach: Reach): Promise<Workspace> {
    const { id, name } = await this.workspaces.get(reach.workspaceId);
    const has_webhooks = await hasEmailEndpoints(this.database, reach);
    return { id, uuid: uuidOf(id), name, has_webhooks };
  }

  @Patch()
  @Operation('administer', 'Rename the workspace')
  @ApiOkResponse({ type: Workspace })
  async rename(
    @WorkspaceId() workspaceId: string,
    @Body() { name }: WorkspaceUpdate,
    @Audit() audit: Auditor,
  ): Promise<Workspace> {
    const before = await this.get({ workspaceId });
    if (name === before.name) return before;
    await this.workspaces.rename(workspaceId, name);
    const detail = { before: { name: before.name } };
    await audit({ action: 'workspace.renamed', subject: name, subject_id: workspaceId, detail });
    return Object.assign(before, { name });
  }
}
