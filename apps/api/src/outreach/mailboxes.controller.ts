import { Body, Controller, Delete, Get, HttpCode, Patch, Post, Query } from '@nestjs/common';
import { ApiCreatedResponse, ApiNoContentResponse, ApiOkResponse } from '@nestjs/swagger';
import type { Deed } from '@mailtrail/audit';
import { AddressGuard, PROTOCOLS, type Protocol } from '@mailtrail/net';
import {
  Mailboxes,
  ServerFieldError,
  type Findings,
  type IdentityRow,
  type Trial,
} from '@mailtrail/outreach';
import { Audit, type Auditor } from '../audit/audit';
import { withoutSecrets } from '../audit/without-secrets';
import { invalid } from '../http/api-error';
import { IdParam } from '../http/validation';
import { checkDestination, checkHost } from '../webhooks/check-destination';
import { ListQuery } from './identities.dto';
import { Mailbox, MailboxCreation, MailboxPage, MailboxTest, MailboxUpdate } from './mailboxes.dto';
import { Named, OnIdentity } from './route';

@Controller('v1/identities/:handle/mailboxes')
export class MailboxesController {
  constructor(
    private readonly mailboxes: Mailboxes,
    private readonly guard: AddressGuard,
  ) {}

  @Post()
  @OnIdentity('manage', "Add a mailbox to an identity's pool")
  @ApiCreatedResponse({ type: Mailbox })
  async add(
    @Named() identity: IdentityRow,
    @Body() body: MailboxCreation,
    @Audit() audit: Auditor,
  ): Promise<Mailbox> {
    const mailbox = await this.save(body, (trial) => this.mailboxes.add(identity, body, trial));
    await audit({ action: 'mailbox.created', ...about(mailbox, identity, body) });
    return mailbox;
  }

  @Get()
  @OnIdentity('read', "List an identity's mailboxes")
  @ApiOkResponse({ type: MailboxPage })
  list(@Named() identity: IdentityRow, @Query() query: ListQuery): Promise<MailboxPage> {
    return this.mailboxes.page(identity, query);
  }

  @Patch(':id')
  @OnIdentity('manage', 'Change, suspend or restore a mailbox')
  @ApiOkResponse({ type: Mailbox })
  async update(
    @Named() identity: IdentityRow,
    @IdParam('mbx', 'mailbox') id: string,
    @Body() body: MailboxUpdate,
    @Audit() audit: Auditor,
  ): Promise<Mailbox> {
    const mailbox = await this.save(body, (trial) =>
      this.mailboxes.update(identity, id, body, trial),
    );
    await audit({ action: 'mailbox.changed', ...about(mailbox, identity, body) });
    return mailbox;
  }

  @Post(':id/test')
  @HttpCode(200)
  @OnIdentity('manage', "Log in to a mailbox's two servers, and send nothing")
  @ApiOkResponse({ type: MailboxTest })
  test(
    @Named() identity: IdentityRow,
    @IdParam('mbx', 'mailbox') id: string,
  ): Promise<MailboxTest> {
    return this.mailboxes.test(identity, id);
  }

  @Delete(':id')
  @HttpCode(204)
  @OnIdentity('manage', 'Remove a mailbox and move its recipients to others')
  @ApiNoContentResponse()
  async remove(
    @Named() identity: IdentityRow,
    @IdParam('mbx', 'mailbox') id: string,
    @Audit() audit: Auditor,
  ): Promise<void> {
    const { address } = await this.mailboxes.find(identity, id);
    await this.mailboxes.remove(identity, id);
    await audit({ action: 'mailbox.deleted', ...about({ id, address }, identity) });
  }

  private async save(
    body: MailboxUpdate,
    write: (trial: Trial) => Promise<Mailbox>,
  ): Promise<Mailbox> {
    await Promise.all(PROTOCOLS.map((protocol) => this.checkHost(body, protocol)));
    try {
      return await write({ judge: body.onlyIfWorking ? refuseIfBroken : undefined });
    } catch (error) {
      if (error instanceof ServerFieldError)
        throw invalid({ param: error.param, message: error.message });
      throw error;
    }
  }

  private async checkHost(body: MailboxUpdate, protocol: Protocol): Promise<void> {
    const [url, host] = [body[`${protocol}Url`], body[protocol]?.host];
    if (url) await checkDestination(this.guard, url, `${protocol}Url`);
    else if (host) await checkHost(this.guard, host, `${protocol}.host`);
  }
}

function about(
  { id, address }: Pick<Mailbox, 'id' | 'address'>,
  { handle }: IdentityRow,
  body: MailboxUpdate = {},
): Omit<Deed, 'action'> {
  const given = withoutSecrets(body, 'smtpUrl', 'imapUrl', 'smtp', 'imap');
  return { subject: address, subject_id: id, detail: { identity: handle, ...given } };
}

function refuseIfBroken(findings: Findings): void {
  const details = PROTOCOLS.flatMap((protocol) => {
    const failure = findings[protocol];
    return failure ? { param: `${protocol}Error`, message: failure.message } : [];
  });
  if (details.length > 0) throw invalid(...details);
}
