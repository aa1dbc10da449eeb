import { Body, Controller, Delete, Get, HttpCode, Post, Query, Res } from '@nestjs/common';
import { ApiCreatedResponse, ApiNoContentResponse, ApiOkResponse } from '@nestjs/swagger';
import { NotFoundError } from '@mailtrail/events';
import { entryFault, SuppressionEditor, SuppressionList } from '@mailtrail/suppressions';
import type { FastifyReply } from 'fastify';
import { WorkspaceId } from '../access/caller';
import { Operation } from '../access/operation';
import { ApiError, invalid } from '../http/api-error';
import { IdParam } from '../http/validation';
import {
  CheckAnswer,
  CheckRequest,
  NewSuppression,
  RemoveQuery,
  Suppression,
  SuppressionPage,
  SuppressionQuery,
} from './suppressions.dto';

@Controller('v1/email/suppressions')
export class SuppressionsController {
  constructor(
    private readonly suppressions: SuppressionList,
    private readonly editor: SuppressionEditor,
  ) {}

  @Get()
  @Operation('read', 'List suppressions, newest first')
  @ApiOkResponse({ type: SuppressionPage })
  list(
    @WorkspaceId() workspaceId: string,
    @Query() query: SuppressionQuery,
  ): Promise<SuppressionPage> {
    return this.suppressions.page(workspaceId, query);
  }

  @Post()
  @Operation('manage', 'Suppress an address or a domain')
  @ApiCreatedResponse({ type: Suppression })
  @ApiOkResponse({ type: Suppression, description: 'The record that it had already, unchanged.' })
  async add(
    @WorkspaceId() workspaceId: string,
    @Body() entry: NewSuppression,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Suppression> {
    const fault = entryFault(entry, Date.now());
    if (fault) throw invalid(fault);
    const { suppression, isNew } = await this.editor.add(workspaceId, entry);
    reply.code(isNew ? 201 : 200);
    return suppression;
  }

  @Post('check')
  @HttpCode(200)
  @Operation('read', 'Ask which of some addresses are suppressed, and why')
  @ApiOkResponse({ type: CheckAnswer })
  async check(
    @WorkspaceId() workspaceId: string,
    @Body() { emails, category }: CheckRequest,
  ): Promise<CheckAnswer> {
    return { data: await this.suppressions.check(workspaceId, emails, category) };
  }

  @Get(':id')
  @Operation('read', 'Get a suppression')
  @ApiOkResponse({ type: Suppression })
  async get(
    @WorkspaceId() workspaceId: string,
    @IdParam('sup', 'suppression') id: string,
  ): Promise<Suppression> {
    const suppression = await this.suppressions.get(workspaceId, id);
    if (!suppression) throw new NotFoundError('suppression');
    return suppression;
  }

  @Delete(':id')
  @HttpCode(204)
  @Operation('manage', 'Remove a suppression')
  @ApiNoContentResponse()
  async remove(
    @WorkspaceId() workspaceId: string,
    @IdParam('sup', 'suppression') id: string,
    @Query() { force }: RemoveQuery,
  ): Promise<void> {
    const { reason } = await this.get(workspaceId, id);
    if (reason === 'complaint' && !force) {
      const message =
        'This person reported your mail as spam. To remove the record anyway, add ?force=true.';
      throw new ApiError(409, 'force_required', message);
    }
    if (!(await this.editor.remove(workspaceId, id))) throw new NotFoundError('suppression');
  }
}
