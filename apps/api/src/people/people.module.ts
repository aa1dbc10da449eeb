import { Inject, Injectable, Module } from '@nestjs/common';
import { AuditTrail } from '@mailtrail/audit';
import { IdentityProvider, OidcSignIn, PasswordSignIn, People, Sessions } from '@mailtrail/people';
import { Chores, Logger, SETTINGS } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { WorkspacesModule } from '@mailtrail/workspaces';
import { AuditController } from '../audit/audit.controller';
import { PublicUrl } from '../http/public-url';
import { BrowserSessions } from './browser-sessions';
import { GuessLimits } from './guess-limits';
import { PeopleController } from './people.controller';
import { SessionsController } from './sessions.controller';
import { SignInController } from './sign-in.controller';

@Injectable()
class Expiry extends Chores {
  constructor(
    sessions: Sessions,
    trail: AuditTrail,
    logger: Logger,
    @Inject(SETTINGS) { auditRetention }: Settings,
  ) {
    super(logger);
    const interval = Math.min(600_000, auditRetention / 10);
    this.repeat({ name: 'session expiry', interval }, () => sessions.expire());
    this.repeat({ name: 'audit retention', interval }, () => trail.expire(auditRetention));
  }
}

@Module({
  imports: [WorkspacesModule],
  controllers: [SignInController, SessionsController, PeopleController, AuditController],
  providers: [
    AuditTrail,
    BrowserSessions,
    Expiry,
    GuessLimits,
    IdentityProvider,
    OidcSignIn,
    PasswordSignIn,
    People,
    PublicUrl,
    Sessions,
  ],
  exports: [BrowserSessions, People],
})
export class PeopleModule {}
