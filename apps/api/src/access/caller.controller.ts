import { Controller, Get } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import { ROLES } from '@mailtrail/people';
import { PERMISSIONS } from '@mailtrail/workspaces';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { WhoCalls, type Caller } from './caller';
import { Operation } from './operation';

export class CallerView extends createZodDto(
  z.object({
    type: z.enum(['key', 'person']),
    id: z.string(),
    name: z.string().describe('As the audit trail names the caller.'),
    role: z.enum(ROLES).nullable().describe('A key has none.'),
    permissions: z.array(z.enum(PERMISSIONS)),
    subaccount_id: z.string().nullable(),
  }),
) {}

@Controller('v1/caller')
export class CallerController {
  @Get()
  @Operation(null, 'The key or the person that calls, and what it may do')
  @ApiOkResponse({ type: CallerView })
  get(@WhoCalls() { id, name, permissions, subaccountId, key, role }: Caller): CallerView {
    return {
      type: key ? 'key' : 'person',
      id,
      name,
      role: role ?? null,
      permissions: [...permissions],
      subaccount_id: subaccountId ?? null,
    };
  }
}
