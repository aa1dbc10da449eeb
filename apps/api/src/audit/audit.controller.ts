import { Controller, Get, Query } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import { actionNameSchema, actionsNamed, auditEntrySchema, AuditTrail } from '@mailtrail/audit';
import type { Reach } from '@mailtrail/events';
import { createZodDto } from 'nestjs-zod';
import { CallerReach } from '../access/caller';
import { Operation } from '../access/operation';
import { pageOf, pageQuery } from '../http/paging';
import { searchText, timestamp } from '../http/validation';

class AuditQuery extends createZodDto(
  pageQuery({
    action: actionNameSchema.optional(),
    actor: searchText.optional().describe("An actor's id or name, whole."),
    subject: searchText.optional().describe('A subject, whole, such as an address.'),
    q: searchText.optional().describe('A part of the actor, the subject, its id or the note.'),
    after: timestamp.optional(),
    before: timestamp.optional(),
  }),
) {}
export class AuditPage extends createZodDto(pageOf(auditEntrySchema)) {}

@Controller('v1/audit')
export class AuditController {
  constructor(private readonly trail: AuditTrail) {}

  @Get()
  @Operation('administer', 'List changes, exports and sign-ins, newest first')
  @ApiOkResponse({ type: AuditPage })
  list(@CallerReach() reach: Reach, @Query() query: AuditQuery): Promise<AuditPage> {
    const { action, subject, actor, q, after, before } = query;
    const actions = actionsNamed(action);
    const subjects = subject === undefined ? undefined : [subject];
    return this.trail.page(reach, { actions, subjects, actor, q, after, before }, query);
  }
}
