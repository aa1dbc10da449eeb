import { Body, Controller, Delete, Get, HttpCode, Post, Put } from '@nestjs/common';
import { ApiCreatedResponse, ApiNoContentResponse, ApiOkResponse } from '@nestjs/swagger';
import {
  labelSettingsSchema,
  Labels,
  placedRuleSchema,
  previewSchema,
  proposalSchema,
  ruleDeed,
  storedRuleSchema,
  trustDeed,
} from '@mailtrail/labels';
import { trustSchema } from '@mailtrail/sources';
import { createZodDto } from 'nestjs-zod';
import { WorkspaceId } from '../access/caller';
import { Operation } from '../access/operation';
import { Audit, type Auditor } from '../audit/audit';
import { IdParam } from '../http/validation';

class PlacedLabelRule extends createZodDto(placedRuleSchema) {}
class LabelProposal extends createZodDto(proposalSchema) {}
export class HeaderTrust extends createZodDto(trustSchema) {}
export class LabelRule extends createZodDto(storedRuleSchema) {}
export class LabelSettings extends createZodDto(labelSettingsSchema) {}
export class LabelPreview extends createZodDto(previewSchema) {}

@Controller('v1/labels')
export class LabelsController {
  constructor(private readonly labels: Labels) {}

  @Get()
  @Operation('read', 'Get the labelling rules, in order, and whose headers count')
  @ApiOkResponse({ type: LabelSettings })
  async get(@WorkspaceId() workspaceId: string): Promise<LabelSettings> {
    const { rules, trust } = await this.labels.get(workspaceId);
    return { rules, trust };
  }

  @Post('rules')
  @Operation('manage', 'Add a labelling rule, for the mail that is read from now on')
  @ApiCreatedResponse({ type: LabelRule })
  async addRule(
    @WorkspaceId() workspaceId: string,
    @Body() body: PlacedLabelRule,
    @Audit() audit: Auditor,
  ): Promise<LabelRule> {
    const rule = await this.labels.addRule(workspaceId, body);
    await audit(ruleDeed('created', rule, body.position));
    return rule;
  }

  @Put('rules/:id')
  @Operation('manage', 'Replace a labelling rule, or move it')
  @ApiOkResponse({ type: LabelRule })
  async replaceRule(
    @WorkspaceId() workspaceId: string,
    @IdParam('lbl', 'labelling rule') id: string,
    @Body() body: PlacedLabelRule,
    @Audit() audit: Auditor,
  ): Promise<LabelRule> {
    const { rule, isChanged } = await this.labels.replaceRule(workspaceId, id, body);
    if (isChanged) await audit(ruleDeed('changed', rule, body.position));
    return rule;
  }

  @Delete('rules/:id')
  @HttpCode(204)
  @Operation('manage', 'Remove a labelling rule. Stored mail keeps its labels')
  @ApiNoContentResponse()
  async removeRule(
    @WorkspaceId() workspaceId: string,
    @IdParam('lbl', 'labelling rule') id: string,
    @Audit() audit: Auditor,
  ): Promise<void> {
    await audit(ruleDeed('deleted', await this.labels.removeRule(workspaceId, id)));
  }

  @Put('trust')
  @Operation('manage', 'Read headers only in mail from these clients and logins')
  @ApiOkResponse({ type: HeaderTrust })
  async limitTrust(
    @WorkspaceId() workspaceId: string,
    @Body() trust: HeaderTrust,
    @Audit() audit: Auditor,
  ): Promise<HeaderTrust> {
    if (await this.labels.setTrust(workspaceId, trust)) await audit(trustDeed(trust));
    return trust;
  }

  @Delete('trust')
  @HttpCode(204)
  @Operation('manage', "Read the headers of everybody's mail")
  @ApiNoContentResponse()
  async trustAll(@WorkspaceId() workspaceId: string, @Audit() audit: Auditor): Promise<void> {
    if (await this.labels.setTrust(workspaceId, null)) await audit(trustDeed(null));
  }

  @Post('preview')
  @HttpCode(200)
  @Operation(
    'read',
    'Say what a rule or a limit on headers would do to recent mail, and save nothing',
  )
  @ApiOkResponse({ type: LabelPreview })
  preview(@WorkspaceId() workspaceId: string, @Body() body: LabelProposal): Promise<LabelPreview> {
    return this.labels.preview(workspaceId, body);
  }
}
