import { Controller, Get, Req } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import { SCOPES, type ApiKey } from '@mailtrail/workspaces';
import type { FastifyRequest } from 'fastify';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { keyOf, Operation } from '../http/key-guard';

export class Key extends createZodDto(
  z.object({
    id: z.string(),
    name: z.string(),
    last_four: z.string(),
    scopes: z.array(z.enum(SCOPES)),
  }),
) {}

@Controller('v1/key')
export class KeyController {
  @Get()
  @Operation(null, 'The key itself, and what it may do')
  @ApiOkResponse({ type: Key })
  get(@Req() request: FastifyRequest): Key {
    const { id, name, last_four, scopes } = keyOf(request) as ApiKey;
    return { id, name, last_four, scopes };
  }
}
