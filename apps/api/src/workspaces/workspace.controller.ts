import { Controller, Get } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import { uuidOf } from '@mailtrail/events';
import { Workspaces } from '@mailtrail/workspaces';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { Operation, WorkspaceId } from '../http/key-guard';

export class Workspace extends createZodDto(
  z.object({ id: z.string(), uuid: z.uuid(), name: z.string() }),
) {}

@Controller('v1/workspace')
export class WorkspaceController {
  constructor(private readonly workspaces: Workspaces) {}

  @Get()
  @Operation(null, "The key's workspace")
  @ApiOkResponse({ type: Workspace })
  async get(@WorkspaceId() id: string): Promise<Workspace> {
    const { name } = await this.workspaces.get(id);
    return { id, uuid: uuidOf(id), name };
  }
}
