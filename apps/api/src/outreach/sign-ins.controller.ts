import { Body, Controller, Get, HttpCode, Post } from '@nestjs/common';
import { ApiCreatedResponse, ApiOkResponse } from '@nestjs/swagger';
import { SignIns, type IdentityRow } from '@mailtrail/outreach';
import { Audit, type Auditor } from '../audit/audit';
import { IdParam } from '../http/validation';
import { ActsOutside } from '../workspaces/idempotency/effect';
import {
  Mailbox,
  MailboxProviders,
  SignIn,
  SignInAgain,
  SignInCompletion,
  SignInToAdd,
} from './mailboxes.dto';
import { Named, OnIdentity } from './route';

@Controller('v1/identities/:handle/mailboxes')
export class SignInsController {
  constructor(private readonly signIns: SignIns) {}

  @Get('providers')
  @OnIdentity('read', 'List the providers at which a mailbox can sign in by OAuth')
  @ApiOkResponse({ type: MailboxProviders })
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- An unknown identity is a 404 here too.
  providers(@Named() _identity: IdentityRow): MailboxProviders {
    return { data: this.signIns.providers() };
  }

  @Post('sign-ins')
  @OnIdentity('manage', 'Begin a sign-in that adds a mailbox')
  @ApiCreatedResponse({ type: SignIn })
  begin(@Named() identity: IdentityRow, @Body() body: SignInToAdd): Promise<SignIn> {
    const { address, dailyCap, spare, ...request } = body;
    return this.signIns.begin(identity, { ...request, mailbox: { address, dailyCap, spare } });
  }

  @Post(':id/sign-ins')
  @OnIdentity('manage', "Begin a sign-in that replaces a mailbox's login")
  @ApiCreatedResponse({ type: SignIn })
  beginAgain(
    @Named() identity: IdentityRow,
    @IdParam('mbx', 'mailbox') id: string,
    @Body() body: SignInAgain,
  ): Promise<SignIn> {
    const { provider, redirectUri, user } = body;
    return this.signIns.begin(identity, { provider, redirectUri, user, mailbox: id });
  }

  @Post('sign-ins/complete')
  @HttpCode(200)
  @ActsOutside()
  @OnIdentity('manage', 'Complete a sign-in with the code that the provider gave')
  @ApiOkResponse({ type: Mailbox })
  complete(
    @Named() identity: IdentityRow,
    @Body() body: SignInCompletion,
    @Audit() audit: Auditor,
  ): Promise<Mailbox> {
    const detail = { identity: identity.handle };
    return this.signIns.complete(identity, body, ({ id, address }) =>
      audit({ action: 'mailbox.connected', subject: address, subject_id: id, detail }),
    );
  }
}
