import { Controller, Get } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import { SCOPES, type ApiKey } from '@mailtrail/workspaces';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { WhoCalls, type Caller } from '../access/caller';
import { Operation } from '../access/operation';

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
  get(@WhoCalls() { key }: Caller): Key {
    const { id, name, last_four, scopes } = key as ApiKey;
    return { id, name, last_four, scopes };
  }
}
