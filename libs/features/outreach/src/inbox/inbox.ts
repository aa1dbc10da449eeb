import { MAX_MAIL_BYTES } from '@mailtrail/bounces';
import { messageOf, storableText } from '@mailtrail/events';
import type { ImapFlow, MailboxObject } from 'imapflow';
import type { CheckedServer } from '../mailboxes/mailbox-access';

const DAY = 86_400_000;
/** RFC 5530's codes for a refusal that is the server's own trouble. */
const MAY_PASS = ['UNAVAILABLE', 'INUSE', 'LIMIT', 'SERVERBUG'];

interface ImapError {
  authenticationFailed?: boolean;
  responseStatus?: string;
  /** Only a failed login has this. Any other command leaves the code in its `response`. */
  serverResponseCode?: string;
  response?: { attributes?: { section?: { value?: string }[] }[] };
}

export interface ImapFailure {
  cause: 'login' | 'connection';
  reason: string;
}

/** A mailbox's INBOX, opened read-only so that no flag can change. */
export class Inbox {
  private constructor(
    private readonly client: ImapFlow,
    private readonly folder: MailboxObject,
  ) {}

  /** The connection is cut after `timeLimit`, however slowly the server drips. */
  static async visit<T>(
    server: CheckedServer,
    timeLimit: number,
    work: (inbox: Inbox) => Promise<T>,
  ): Promise<T> {
    // Loaded here, so that a server with no mailboxes starts without it.
    const { ImapFlow } = await import('imapflow');
    const { host, port, servername, isImplicitTls, tls, login } = server;
    const client = new ImapFlow({
      host,
      port,
      servername,
      secure: isImplicitTls,
      doSTARTTLS: isImplicitTls || tls === 'optional' ? undefined : tls !== 'off',
      tls: { rejectUnauthorized: tls !== 'unverified' },
      auth: login,
      logger: false,
      disableAutoIdle: true,
      disableCompression: true,
      connectionTimeout: 15_000,
      socketTimeout: 60_000,
      maxLiteralSize: 2 * MAX_MAIL_BYTES,
    });
    // The command in hand fails too, and that is what gets reported.
    client.on('error', () => undefined);
    const timer = setTimeout(() => client.close(), timeLimit).unref();
    try {
      await client.connect();
      const folder = await client.mailboxOpen('INBOX', { readOnly: true });
      const result = await work(new Inbox(client, folder));
      await client.logout().catch(() => undefined);
      return result;
    } finally {
      clearTimeout(timer);
      client.close();
    }
  }

  get uidValidity(): string {
    return String(this.folder.uidValidity);
  }

  /** The UID to go on from, so as to read whatever has arrived since `time`. */
  async uidBefore(time: number): Promise<number> {
    // SINCE knows only days, in the server's own zone, and arrival times have whole seconds.
    const since = new Date(time - 2 * DAY);
    const from = Math.floor(time / 1000) * 1000;
    const candidates = await this.search({ since });
    let last = this.folder.uidNext - 1;
    if (candidates.length === 0) return last;
    const range = `${candidates[0]}:*`;
    for await (const mail of this.client.fetch(range, { internalDate: true }, { uid: true })) {
      if (new Date(mail.internalDate ?? from).getTime() >= from)
        last = Math.min(last, mail.uid - 1);
    }
    return last;
  }

  async uidsAfter(last: number): Promise<number[]> {
    if (this.folder.exists === 0) return [];
    // `n:*` always includes the newest mail, even when its UID is below n.
    return (await this.search({ uid: `${last + 1}:*` })).filter((uid) => uid > last);
  }

  /** The start of a mail. One that is damaged on the server is `withheld`. */
  async source(uid: number): Promise<Buffer | 'deleted' | 'withheld'> {
    const query = { source: { maxLength: MAX_MAIL_BYTES } };
    try {
      const mail = await this.client.fetchOne(String(uid), query, { uid: true });
      if (!this.client.usable) throw new Error('the connection was lost');
      return mail ? (mail.source ?? 'withheld') : 'deleted';
    } catch (error) {
      if (isFinalRefusal(error)) return 'withheld';
      throw error;
    }
  }

  private async search(query: { since?: Date; uid?: string }): Promise<number[]> {
    const uids = await this.client.search(query, { uid: true });
    if (!Array.isArray(uids)) throw new Error('the server refused a search');
    return uids.sort((a, b) => a - b);
  }
}

export function readImapFailure(error: unknown): ImapFailure {
  if (!(error as ImapError).authenticationFailed) {
    return { cause: 'connection', reason: storableText(messageOf(error), 500) };
  }
  // Without the server's words, which may repeat the login.
  return isFinalRefusal(error)
    ? { cause: 'login', reason: 'it did not accept the login' }
    : { cause: 'connection', reason: 'it cannot check the login now' };
}

function isFinalRefusal(error: unknown): boolean {
  const { responseStatus, serverResponseCode, response } = error as ImapError;
  const code = serverResponseCode ?? response?.attributes?.[0]?.section?.[0]?.value ?? '';
  return responseStatus === 'NO' && !MAY_PASS.includes(code.toUpperCase());
}
