import { isIP } from 'node:net';
import { Inject, Injectable } from '@nestjs/common';
import { SecretBox } from '@mailtrail/database';
import { AddressGuard } from '@mailtrail/net';
import { SETTINGS } from '@mailtrail/platform';
import { imapUrl, smtpUrl, type MailServer, type Settings } from '@mailtrail/settings';
import type { MailboxRow } from '../rows';

/** Its `host` is an IP address that passed the guard, so a name that changes gains nothing. */
export interface CheckedServer extends MailServer {
  /** The name that its certificate must bear. */
  servername?: string;
}

/** The only place where a mailbox's credentials are unsealed. */
@Injectable()
export class MailboxAccess {
  private readonly guard: AddressGuard;

  constructor(
    private readonly box: SecretBox,
    @Inject(SETTINGS) { allowNetworks }: Settings,
  ) {
    this.guard = new AddressGuard(allowNetworks);
  }

  smtp({ id, sealed_smtp_url }: MailboxRow): Promise<CheckedServer> {
    return this.check(smtpUrl.parse(this.box.unseal(sealed_smtp_url, id)));
  }

  imap({ id, sealed_imap_url }: MailboxRow): Promise<CheckedServer> {
    return this.check(imapUrl.parse(this.box.unseal(sealed_imap_url, id)));
  }

  private async check(server: MailServer): Promise<CheckedServer> {
    const addresses = await this.guard.resolve(server.host);
    // Many machines have no IPv6 route, and few mail servers have no IPv4 address.
    const host = addresses.find((address) => isIP(address) === 4) ?? addresses[0];
    return { ...server, host, servername: isIP(server.host) ? undefined : server.host };
  }
}
