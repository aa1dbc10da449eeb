import { Body, Controller, Delete, Get, HttpCode, Post, Query, Res } from '@nestjs/common';
import { ApiBody, ApiCreatedResponse, ApiNoContentResponse, ApiOkResponse } from '@nestjs/swagger';
import { AuditTrail, type AuditAction, type Deed } from '@mailtrail/audit';
import { NotFoundError, type Reach } from '@mailtrail/events';
import {
  entryFault,
  subaccountOf,
  SuppressionEditor,
  SuppressionList,
  targetsOf,
} from '@mailtrail/suppressions';
import type { FastifyReply } from 'fastify';
import { CallerReach } from '../access/caller';
import { subaccountFor } from '../access/named-subaccount';
import { Operation } from '../access/operation';
import { Audit, type Auditor } from '../audit/audit';
import { ApiError, invalid } from '../http/api-error';
import { IdParam } from '../http/validation';
import {
  CheckAnswer,
  CheckRequest,
  HistoryQuery,
  NewSuppression,
  RemoveQuery,
  RemoveRequest,
  Suppression,
  SuppressionHistory,
  SuppressionPage,
  SuppressionQuery,
} from './suppressions.dto';

const CHANGES = ['suppression.created', 'suppression.confirmed', 'suppression.deleted'] as const;

@Controller('v1/email/suppressions')
export class SuppressionsController {
  constructor(
    private readonly suppressions: SuppressionList,
    private readonly editor: SuppressionEditor,
    private readonly trail: AuditTrail,
  ) {}

  @Get()
  @Operation('read', 'List suppressions, newest first')
  @ApiOkResponse({ type: SuppressionPage })
  list(@CallerReach() reach: Reach, @Query() query: SuppressionQuery): Promise<SuppressionPage> {
    const subaccount_id = subaccountFor(reach, query.subaccount_id);
    return this.suppressions.page(reach, Object.assign(query, { subaccount_id }));
  }

  @Post()
  @Operation('suppress', 'Suppress an address or a domain')
  @ApiCreatedResponse({ type: Suppression })
  @ApiOkResponse({ type: Suppression, description: 'The record that it had already, unchanged.' })
  async add(
    @CallerReach() reach: Reach,
    @Body() { note, subaccount_id, ...terms }: NewSuppression,
    @Audit() audit: Auditor,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Suppression> {
    const entry = { ...terms, subaccount_id: subaccountFor(reach, subaccount_id) };
    const fault = entryFault(entry, Date.now());
    if (fault) throw invalid(fault);
    const { suppression, effect } = await this.editor.add(reach.workspaceId, entry);
    const isNew = effect === 'created';
    // A note is worth keeping even where the record is as it was.
    if (effect !== 'unchanged' || note) {
      await audit(
        deedOn(suppression, isNew ? 'suppression.created' : 'suppression.confirmed', note),
      );
    }
    reply.code(isNew ? 201 : 200);
    return suppression;
  }

  @Post('check')
  @HttpCode(200)
  @Operation('read', 'Ask which of some addresses are suppressed, and why')
  @ApiOkResponse({ type: CheckAnswer })
  async check(
    @CallerReach() reach: Reach,
    @Body() { emails, category, subaccount_id }: CheckRequest,
  ): Promise<CheckAnswer> {
    const mailing = { emails, category, subaccount_id: subaccountFor(reach, subaccount_id) };
    return { data: await this.suppressions.checkFor(reach, mailing) };
  }

  @Get('history')
  @Operation('read', "List who added and removed an address's records, and why, newest first")
  @ApiOkResponse({ type: SuppressionHistory })
  history(
    @CallerReach() reach: Reach,
    @Query() { email, ...request }: HistoryQuery,
  ): Promise<SuppressionHistory> {
    return this.trail.page(reach, { actions: CHANGES, subjects: targetsOf(email) }, request);
  }

  @Get(':id')
  @Operation('read', 'Get a suppression')
  @ApiOkResponse({ type: Suppression })
  async get(
    @CallerReach() reach: Reach,
    @IdParam('sup', 'suppression') id: string,
  ): Promise<Suppression> {
    const suppression = await this.suppressions.get(reach, id);
    if (!suppression) throw new NotFoundError('suppression');
    return suppression;
  }

  @Delete(':id')
  @HttpCode(204)
  @Operation('suppress', 'Remove a suppression')
  @ApiBody({ type: RemoveRequest, required: false })
  @ApiNoContentResponse()
  async remove(
    @CallerReach() reach: Reach,
    @IdParam('sup', 'suppression') id: string,
    @Query() { force, note }: RemoveQuery,
    @Body() body: RemoveRequest,
    @Audit() audit: Auditor,
  ): Promise<void> {
    if (note && body.note && note !== body.note) {
      throw invalid({ param: 'note', message: 'give it in the query or in the body, not both' });
    }
    const record = await this.get(reach, id);
    if (reach.subaccountId !== undefined && subaccountOf(record) === undefined) {
      const message = `This record holds for the whole workspace, and you are limited to the subaccount "${reach.subaccountId}".`;
      throw new ApiError(403, 'limited_to_subaccount', message);
    }
    if (record.reason === 'complaint' && !force) {
      const message =
        'This person reported your mail as spam. To remove the record anyway, add ?force=true.';
      throw new ApiError(409, 'force_required', message);
    }
    if (!(await this.editor.remove(reach, id))) throw new NotFoundError('suppression');
    await audit(deedOn(record, 'suppression.deleted', note || body.note));
  }
}

function deedOn(record: Suppression, action: AuditAction, note?: string | null): Deed {
  const { id, email, reason, applies_to, expires_at } = record;
  const detail = { reason, applies_to, expires_at, subaccount_id: subaccountOf(record) ?? null };
  return { action, subject: email, subject_id: id, note: note ?? undefined, detail };
}
