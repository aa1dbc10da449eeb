import { Controller, Get, Param } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import { addressKey, cleanPaste, MAX_ADDRESS_LENGTH, storableText } from '@mailtrail/events';
import { HistoryStore } from '@mailtrail/history';
import { SuppressionList } from '@mailtrail/suppressions';
import { invalid } from '../../http/api-error';
import { Operation, WorkspaceId } from '../../http/key-guard';
import { Abandoned, Timed } from '../../http/read-turns';
import { Address } from './finding.dto';

/** A log may name a local user, who has no domain. Spaces are allowed only within quotes. */
const ONE_ADDRESS = /^(?:"[^"]*"|[^\s@]+)(?:@[^\s@]+)*$/;

@Controller('v1/email/addresses')
@Timed()
export class AddressesController {
  constructor(
    private readonly history: HistoryStore,
    private readonly suppressions: SuppressionList,
  ) {}

  @Get(':address')
  @Operation('read', 'Get what is known of an address')
  @ApiOkResponse({ type: Address })
  async get(
    @WorkspaceId() workspaceId: string,
    @Param('address') pasted: string,
    @Abandoned() signal: AbortSignal,
  ): Promise<Address> {
    const address = addressKey(cleanPaste(storableText(pasted, Infinity)));
    if (!ONE_ADDRESS.test(address) || address.length > MAX_ADDRESS_LENGTH)
      throw invalid({ param: 'address', message: 'expected one address, such as ann@example.com' });
    const mail = await this.history.describeAddress(workspaceId, address, signal);
    return { address, ...(await this.suppressions.standingOf(workspaceId, address)), ...mail };
  }
}
