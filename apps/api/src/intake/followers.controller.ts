import { Body, Controller, Get, Param, Put } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import { Followers } from '@mailtrail/intake';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { WorkspaceId } from '../access/caller';
import { Operation } from '../access/operation';

class FollowerPath extends createZodDto(
  z.object({
    id: z
      .string()
      .regex(/^[\w.-]{1,64}$/, 'expected 1 to 64 letters, digits, dots, dashes or underscores')
      .describe('A name that the follower has chosen for itself.'),
  }),
) {}

class FollowerMove extends createZodDto(
  z
    .strictObject({
      from: z.int().min(0).describe('Its position before the lines that it has just sent.'),
      to: z.int().describe('Any higher number.'),
    })
    .refine(({ from, to }) => to > from, { path: ['to'], error: 'must be higher than "from"' }),
) {}

class FollowerPosition extends createZodDto(
  z.object({
    position: z
      .int()
      .describe("0 at first. If it is below the follower's own, a restore has lost the rest."),
  }),
) {}

@Controller('v1/ingest/followers/:id')
export class FollowersController {
  constructor(private readonly followers: Followers) {}

  @Get()
  @Operation('ingest', 'How far the follower of a log has come')
  @ApiOkResponse({ type: FollowerPosition })
  async get(
    @WorkspaceId() workspaceId: string,
    @Param() { id }: FollowerPath,
  ): Promise<FollowerPosition> {
    return { position: await this.followers.positionOf(workspaceId, id) };
  }

  @Put()
  @Operation('ingest', 'Move a follower on, unless the server has it short of where it was')
  @ApiOkResponse({ type: FollowerPosition })
  async move(
    @WorkspaceId() workspaceId: string,
    @Param() { id }: FollowerPath,
    @Body() { from, to }: FollowerMove,
  ): Promise<FollowerPosition> {
    return { position: await this.followers.move(workspaceId, id, from, to) };
  }
}
