import { Controller, Get, Param, Query } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import {
  MAX_ADDRESS_LENGTH,
  recipientIn,
  storableText,
  wholeAddressesIn,
  type Reach,
} from '@mailtrail/events';
import { HistoryStore } from '@mailtrail/history';
import { SuppressionList } from '@mailtrail/suppressions';
import { CallerReach } from '../../access/caller';
import { Operation } from '../../access/operation';
import { invalid } from '../../http/api-error';
import { Abandoned, Timed } from '../../http/read-turns';
import { Address, PastedAddresses, PasteQuery } from './finding.dto';

@Controller('v1/email/addresses')
@Timed()
export class AddressesController {
  constructor(
    private readonly history: HistoryStore,
    private readonly suppressions: SuppressionList,
  ) {}

  /** It reads only the paste, so any reach will do. */
  @Get()
  @Operation('read', 'List the whole addresses in a paste')
  @ApiOkResponse({ type: PastedAddresses })
  list(@CallerReach() _: Reach, @Query() { q = '' }: PasteQuery): PastedAddresses {
    const addresses = wholeAddressesIn(q).filter(({ length }) => length <= MAX_ADDRESS_LENGTH);
    return { data: addresses.map((address) => ({ address })) };
  }

  @Get(':address')
  @Operation('read', 'Get what is known of an address')
  @ApiOkResponse({ type: Address })
  async get(
    @CallerReach() reach: Reach,
    @Param('address') pasted: string,
    @Abandoned() signal: AbortSignal,
  ): Promise<Address> {
    const address = recipientIn(storableText(pasted, Infinity));
    if (!address || address.length > MAX_ADDRESS_LENGTH)
      throw invalid({ param: 'address', message: 'expected one address, such as ann@example.com' });
    const mail = await this.history.describeAddress(reach, address, signal);
    return { address, ...(await this.suppressions.standingOf(reach, address)), ...mail };
  }
}
