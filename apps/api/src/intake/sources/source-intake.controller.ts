import { Readable } from 'node:stream';
import { Controller, HttpCode, Post, Res } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import { messageOf, NotFoundError, OutageError, RecencyMap } from '@mailtrail/events';
import { Intake, Sources, UsedSignatures, type UnsealedSource } from '@mailtrail/intake';
import type { Bytes } from '@mailtrail/io';
import { Logger } from '@mailtrail/platform';
import { outageStatusFor, proofFor, RefusedCall } from '@mailtrail/sources';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { OpenOperation } from '../../access/operation';
import { ApiError } from '../../http/api-error';
import { StreamedBody, streamOf } from '../../http/bodies';
import { toApiError } from '../../http/error-filter';
import { IdParam } from '../../http/validation';
import { acceptBody } from '../accept-body';
import { Accepted } from '../ingest.dto';
import { CallLimits } from './call-limits';
import { SnsClient } from './sns-client';

const WARNING_INTERVAL = 60_000;

@Controller('v1/sources')
export class SourceIntakeController {
  private readonly warnedAt = new RecencyMap<number>(1000);
  /** Kept here, since a source's row cannot be read while PostgreSQL is away. */
  private readonly outageStatuses = new RecencyMap<429>(10_000);

  constructor(
    private readonly sources: Sources,
    private readonly signatures: UsedSignatures,
    private readonly sns: SnsClient,
    private readonly intake: Intake,
    private readonly limits: CallLimits,
    private readonly logger: Logger,
  ) {}

  @Post(':id/events')
  // Several providers take any other status, 202 included, for a failure.
  @HttpCode(200)
  @OpenOperation("A source's intake URL. Its provider's own proof stands in for a key")
  @StreamedBody('What the provider sends.')
  @ApiOkResponse({ type: Accepted, description: 'The events are durable.' })
  async receive(
    @IdParam('src', 'source') id: string,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Accepted> {
    try {
      return await this.accept(id, reply);
    } catch (error) {
      if ([401, 404, 413].includes(toApiError(error).status)) await this.limits.countRefused(reply);
      const status = error instanceof OutageError && this.outageStatuses.get(id);
      if (!status) throw error;
      const { code, message } = toApiError(error);
      throw new ApiError(status, code, message);
    }
  }

  private async accept(id: string, reply: FastifyReply): Promise<Accepted> {
    const source = await this.sources.unseal(id);
    if (!source) throw new NotFoundError('source');
    const { workspaceId, format, timezone } = source;
    const outageStatus = outageStatusFor(format);
    if (outageStatus) this.outageStatuses.set(id, outageStatus);
    try {
      const body = await this.proven(source, reply.request);
      await this.limits.countProven(id, reply);
      const options = { format, timezone, reference: Date.now() };
      return await acceptBody(this.intake, { workspaceId }, body, options);
    } catch (error) {
      this.warn(id, error);
      throw error instanceof RefusedCall ? answerTo(error) : error;
    }
  }

  private async proven(source: UnsealedSource, request: FastifyRequest): Promise<Bytes> {
    if (source.secret === undefined) {
      throw new ApiError(401, 'no_secret', 'The source has no secret yet to check calls with.');
    }
    const content = await proofFor(source.format).verify({
      headers: request.headers,
      body: streamOf(request),
      secret: source.secret,
      toleranceSeconds: source.tolerance_seconds ?? 0,
      now: Date.now(),
      signatures: this.signatures,
      sns: this.sns,
    });
    return Buffer.isBuffer(content) ? Readable.from([content]) : content;
  }

  /** Only the provider sees the answer, so this is how an operator hears of a wrong key. */
  private warn(id: string, error: unknown): void {
    if (Date.now() - (this.warnedAt.get(id) ?? 0) < WARNING_INTERVAL) return;
    this.warnedAt.set(id, Date.now());
    // What is said of a body that cannot be read quotes it.
    const isAboutBody = error instanceof ApiError && error.details !== undefined;
    const cause = isAboutBody ? error.code : messageOf(error);
    this.logger.warn({ source: id }, `a call to a source was refused: ${cause}`);
  }
}

class WrongPassword extends ApiError {
  // Some clients send their credentials only once they are asked for them.
  override readonly challenge = 'Basic realm="mailtrail"';
}

function answerTo({ code, message }: RefusedCall): ApiError {
  if (code === 'invalid_credentials') return new WrongPassword(401, code, message);
  return new ApiError(code === 'body_too_large' ? 413 : 401, code, message);
}
