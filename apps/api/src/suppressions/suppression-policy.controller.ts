import { Body, Controller, Get, Put } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import { SuppressionPolicies } from '@mailtrail/suppressions';
import { WorkspaceId } from '../access/caller';
import { Operation } from '../access/operation';
import { Audit, type Auditor } from '../audit/audit';
import { SuppressionPolicy } from './suppressions.dto';

@Controller('v1/email/suppressions/policy')
export class SuppressionPolicyController {
  constructor(private readonly policies: SuppressionPolicies) {}

  @Get()
  @Operation('read', 'Get how far complaints and unsubscribes hold')
  @ApiOkResponse({ type: SuppressionPolicy })
  get(@WorkspaceId() workspaceId: string): Promise<SuppressionPolicy> {
    return this.policies.get(workspaceId);
  }

  @Put()
  @Operation('manage', 'Choose how far new complaints and unsubscribes hold')
  @ApiOkResponse({ type: SuppressionPolicy })
  async set(
    @WorkspaceId() workspaceId: string,
    @Body() policy: SuppressionPolicy,
    @Audit() audit: Auditor,
  ): Promise<SuppressionPolicy> {
    if (await this.policies.set(workspaceId, policy)) {
      const subject = 'complaints and unsubscribes';
      await audit({ action: 'suppression.policy_changed', subject, detail: policy });
    }
    return policy;
  }
}
