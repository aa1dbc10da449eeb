import { Controller, Get, HttpCode, Post, Query } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import { NotFoundError } from '@mailtrail/events';
import { SuppressionImports } from '@mailtrail/suppressions';
import { WorkspaceId } from '../access/caller';
import { Operation } from '../access/operation';
import { Audit, type Auditor } from '../audit/audit';
import { IdParam } from '../http/validation';
import { ImportListQuery, SuppressionImport, SuppressionImportPage } from './suppressions.dto';

@Controller('v1/email/suppressions/imports')
export class SuppressionImportsController {
  constructor(private readonly imports: SuppressionImports) {}

  @Get()
  @Operation('read', 'List recent imports of suppressions, newest first')
  @ApiOkResponse({ type: SuppressionImportPage })
  list(
    @WorkspaceId() workspaceId: string,
    @Query() query: ImportListQuery,
  ): Promise<SuppressionImportPage> {
    return this.imports.page(workspaceId, query);
  }

  @Get(':id')
  @Operation('read', 'Get an import of suppressions')
  @ApiOkResponse({ type: SuppressionImport })
  async get(
    @WorkspaceId() workspaceId: string,
    @IdParam('imp', 'import') id: string,
  ): Promise<SuppressionImport> {
    return found(await this.imports.get(workspaceId, id));
  }

  @Post(':id/undo')
  @HttpCode(200)
  @Operation('manage', 'Undo an import of suppressions')
  @ApiOkResponse({
    type: SuppressionImport,
    description: 'A large import is `undoing`, and the work goes on in the background.',
  })
  async undo(
    @WorkspaceId() workspaceId: string,
    @IdParam('imp', 'import') id: string,
    @Audit() audit: Auditor,
  ): Promise<SuppressionImport> {
    const { status, name } = await this.get(workspaceId, id);
    const undone = found(await this.imports.undo(workspaceId, id));
    if (status === 'imported') {
      const subject = name ?? 'a list with no name';
      await audit({ action: 'suppression.import_undone', subject, subject_id: id });
    }
    return undone;
  }
}

function found(each: SuppressionImport | undefined): SuppressionImport {
  if (!each) throw new NotFoundError('import');
  return each;
}
