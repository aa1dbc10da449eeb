import {
  Body,
  Controller,
  Delete,
  Get,
  HttpCode,
  Inject,
  Patch,
  Post,
  Query,
} from '@nestjs/common';
import { ApiCreatedResponse, ApiNoContentResponse, ApiOkResponse } from '@nestjs/swagger';
import type { Subject } from '@mailtrail/audit';
import { NotFoundError } from '@mailtrail/events';
import { Sources, type Source } from '@mailtrail/intake';
import { SETTINGS } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { proofFor, type Proof } from '@mailtrail/sources';
import { WorkspaceId } from '../../access/caller';
import { Operation } from '../../access/operation';
import { Audit, type Auditor } from '../../audit/audit';
import { withoutSecrets } from '../../audit/without-secrets';
import { invalid } from '../../http/api-error';
import { PublicUrl } from '../../http/public-url';
import { IdParam } from '../../http/validation';
import {
  CreatedSource,
  SourceCreation,
  SourcePage,
  SourceQuery,
  SourceUpdate,
  SourceView,
} from './sources.dto';

@Controller('v1/sources')
export class SourcesController {
  constructor(
    private readonly sources: Sources,
    private readonly publicUrl: PublicUrl,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  @Post()
  @Operation('manage', 'Create a source, with an intake URL for a provider to call')
  @ApiCreatedResponse({ type: CreatedSource })
  async create(
    @WorkspaceId() workspaceId: string,
    @Body() body: SourceCreation,
    @Audit() audit: Auditor,
  ): Promise<CreatedSource> {
    const proof = proofFor(body.format);
    checkFit(body, proof);
    const generated = body.secret === undefined ? proof.generate?.() : undefined;
    const source = await this.sources.create(workspaceId, {
      format: body.format,
      name: body.name ?? body.format,
      timezone: body.timezone ?? this.settings.timezone,
      secret: body.secret ?? generated,
      tolerance_seconds: body.tolerance_seconds ?? proof.toleranceSeconds ?? null,
    });
    await audit({
      action: 'source.created',
      ...about(source),
      detail: withoutSecrets(body, 'secret'),
    });
    return Object.assign(this.view(source), { secret: generated });
  }

  @Get()
  @Operation('read', 'List sources, newest first')
  @ApiOkResponse({ type: SourcePage })
  async list(@WorkspaceId() workspaceId: string, @Query() query: SourceQuery): Promise<SourcePage> {
    const page = await this.sources.page(workspaceId, query);
    return { ...page, data: page.data.map((source) => this.view(source)) };
  }

  @Get(':id')
  @Operation('read', 'Get a source')
  @ApiOkResponse({ type: SourceView })
  async get(
    @WorkspaceId() workspaceId: string,
    @IdParam('src', 'source') id: string,
  ): Promise<SourceView> {
    return this.view(await this.sources.get(workspaceId, id));
  }

  @Patch(':id')
  @Operation('manage', 'Change a source, or give it a new secret')
  @ApiOkResponse({ type: SourceView })
  async update(
    @WorkspaceId() workspaceId: string,
    @IdParam('src', 'source') id: string,
    @Body() body: SourceUpdate,
    @Audit() audit: Auditor,
  ): Promise<SourceView> {
    checkFit(body, proofFor((await this.get(workspaceId, id)).format));
    const source = this.view(await this.sources.update(workspaceId, id, body));
    await audit({
      action: 'source.changed',
      ...about(source),
      detail: withoutSecrets(body, 'secret'),
    });
    return source;
  }

  @Delete(':id')
  @HttpCode(204)
  @Operation('manage', 'Delete a source. Its events stay')
  @ApiNoContentResponse()
  async delete(
    @WorkspaceId() workspaceId: string,
    @IdParam('src', 'source') id: string,
    @Audit() audit: Auditor,
  ): Promise<void> {
    const source = await this.get(workspaceId, id);
    if (!(await this.sources.delete(workspaceId, id))) throw new NotFoundError('source');
    await audit({ action: 'source.deleted', ...about(source) });
  }

  private view(source: Source | undefined): SourceView {
    if (!source) throw new NotFoundError('source');
    const intake_url = `${this.publicUrl.base}/v1/sources/${source.id}/events`;
    return { ...source, intake_url, verification: proofFor(source.format).name };
  }
}

function about({ id, name }: Source): Subject {
  return { subject: name, subject_id: id };
}

function checkFit({ secret, tolerance_seconds }: SourceUpdate, proof: Proof): void {
  const [issue] = proof.secret.optional().safeParse(secret).error?.issues ?? [];
  if (issue) throw invalid({ param: 'secret', message: issue.message });
  if (tolerance_seconds !== undefined && proof.toleranceSeconds === undefined) {
    throw invalid({ param: 'tolerance_seconds', message: 'calls in this format carry no time' });
  }
}
