import { Body, Controller, Get, HttpCode, Post, Res } from '@nestjs/common';
import { ApiAcceptedResponse, ApiOkResponse } from '@nestjs/swagger';
import { Erasures, erasureSchema, MAX_PENDING_ERASURES } from '@mailtrail/erasures';
import { NotFoundError } from '@mailtrail/events';
import type { FastifyReply } from 'fastify';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { WorkspaceId } from '../access/caller';
import { Operation } from '../access/operation';
import { Audit, type Auditor } from '../audit/audit';
import { ApiError } from '../http/api-error';
import { IdParam } from '../http/validation';
import { seenAddress } from '../suppressions/suppressions.dto';

class NewErasure extends createZodDto(z.strictObject({ email: seenAddress })) {}
export class Erasure extends createZodDto(erasureSchema) {}

@Controller('v1/erasures')
export class ErasuresController {
  constructor(private readonly erasures: Erasures) {}

  @Post()
  @HttpCode(202)
  @Operation(
    'administer',
    'Erase an address from all stored history, but not from the suppression list',
  )
  @ApiAcceptedResponse({ type: Erasure })
  async request(
    @WorkspaceId() workspaceId: string,
    @Body() { email }: NewErasure,
    @Res({ passthrough: true }) reply: FastifyReply,
    @Audit() audit: Auditor,
  ): Promise<Erasure> {
    const erasure = await this.erasures.request(workspaceId, email);
    if (erasure) {
      // Not the address, which is to be forgotten.
      await audit({ action: 'erasure.requested', subject: erasure.id, subject_id: erasure.id });
      return erasure;
    }
    reply.header('Retry-After', 60);
    throw new ApiError(
      429,
      'too_many_erasures',
      `At most ${MAX_PENDING_ERASURES} erasures can wait at a time.`,
    );
  }

  @Get(':id')
  @Operation('administer', 'See how far an erasure has got')
  @ApiOkResponse({ type: Erasure })
  async get(
    @WorkspaceId() workspaceId: string,
    @IdParam('era', 'erasure') id: string,
  ): Promise<Erasure> {
    const erasure = await this.erasures.get(workspaceId, id);
    if (!erasure) throw new NotFoundError('erasure');
    return erasure;
  }
}
