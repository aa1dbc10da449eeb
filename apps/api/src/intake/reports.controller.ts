import { Controller, Get, Header, Query, StreamableFile } from '@nestjs/common';
import { ApiOkResponse, ApiProduces } from '@nestjs/swagger';
import { NotFoundError } from '@mailtrail/events';
import { UnlinkedReports, unlinkedReportSchema } from '@mailtrail/intake';
import { createZodDto } from 'nestjs-zod';
import { WorkspaceId } from '../access/caller';
import { Operation } from '../access/operation';
import { Audit, type Auditor } from '../audit/audit';
import { pageOf, pageQuery } from '../http/paging';
import { IdParam } from '../http/validation';

class ReportQuery extends createZodDto(pageQuery({})) {}
export class ReportPage extends createZodDto(pageOf(unlinkedReportSchema)) {}

@Controller('v1/email/unlinked-reports')
export class ReportsController {
  constructor(private readonly reports: UnlinkedReports) {}

  @Get()
  @Operation('read', 'List the bounce and complaint mail that could be tied to no recipient')
  @ApiOkResponse({ type: ReportPage })
  list(@WorkspaceId() workspaceId: string, @Query() query: ReportQuery): Promise<ReportPage> {
    return this.reports.page(workspaceId, query);
  }

  @Get(':id/mail')
  @Operation('read', 'Download the start of such a mail')
  @Header('X-Content-Type-Options', 'nosniff')
  @ApiProduces('message/rfc822')
  @ApiOkResponse({ schema: { type: 'string', format: 'binary' } })
  async mail(
    @WorkspaceId() workspaceId: string,
    @IdParam('rep', 'report') id: string,
    @Audit() audit: Auditor,
  ): Promise<StreamableFile> {
    const mail = await this.reports.mail(workspaceId, id);
    if (!mail) throw new NotFoundError('report');
    await audit({ action: 'report.exported', subject: id, subject_id: id });
    return new StreamableFile(mail, {
      type: 'message/rfc822',
      disposition: `attachment; filename="${id}.eml"`,
    });
  }
}
