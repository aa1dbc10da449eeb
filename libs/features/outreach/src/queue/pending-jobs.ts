import { Inject, Injectable } from '@nestjs/common';
import type { ClassifyReply } from '@mailtrail/bounces';
import { Database } from '@mailtrail/database';
import { idOf, messageOf, storableText } from '@mailtrail/events';
import { composeMail, SEND_TIME_LIMIT, SmtpClient, type SmtpResult } from '@mailtrail/net';
import { SETTINGS } from '@mailtrail/platform';
import { mayWriteTo } from '@mailtrail/sending';
import { loadClassifier, type Settings } from '@mailtrail/settings';
import { SuppressionList } from '@mailtrail/suppressions';
import { threadHeaders } from '../conversations/thread-headers.sql';
import { changeIdentity } from '../identities/change-identity';
import { MailboxAccess } from '../mailboxes/mailbox-access';
import { retryDelays } from '../rules/retry-delays';
import type { Job, Trade } from '../trade';
import { claimSend, type ClaimedSend } from './claim-send';
import { recordAttempt, type AttemptResult } from './record-attempt';

/** Hands queued mail to the SMTP servers of the mailboxes. */
@Injectable()
export class Dispatcher implements Trade {
  readonly table = 'outreach_pending';
  readonly lease = SEND_TIME_LIMIT + 60_000;
  readonly slots = 32;
  readonly nextDue = 'SELECT min(dispatch_at) FROM identities';
  private readonly rules: { classify: ClassifyReply; delays: number[] };

  constructor(
    private readonly database: Database,
    private readonly access: MailboxAccess,
    private readonly suppressions: SuppressionList,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {
    const delays = retryDelays(settings.outreachRetryDelay);
    this.rules = { classify: loadClassifier(settings), delays };
  }

  async claim(claimant: number): Promise<Job | undefined> {
    const [due] = await this.database.query<{ id: string }>(
      'SELECT id FROM identities WHERE dispatch_at <= now() ORDER BY dispatch_at LIMIT 1',
    );
    if (!due) return undefined;
    const send = await changeIdentity(this.database, due.id, (change) =>
      claimSend(change, claimant),
    );
    if (!send) return undefined;
    return async () => {
      const result = await this.attempt(send);
      return () =>
        changeIdentity(this.database, due.id, (change) =>
          recordAttempt(change, send, result, this.rules),
        );
    };
  }

  private async attempt(send: ClaimedSend): Promise<AttemptResult> {
    const { workspace_id, recipient, conversation_id } = send.pending;
    const workspaceId = idOf('ws', workspace_id);
    const [verdict] = await this.suppressions.check(workspaceId, [recipient], 'marketing');
    if (verdict?.blocked) return { is: 'withheld', reason: 'suppressed' };
    if (!mayWriteTo(recipient, this.settings.sendOnlyTo)) {
      return { is: 'withheld', reason: 'not_allowed' };
    }
    const headers = await threadHeaders(this.database, conversation_id);
    return this.transmit(send, headers).catch((error: unknown): SmtpResult => ({
      is: 'unavailable',
      cause: 'connection',
      reason: storableText(messageOf(error), 500),
    }));
  }

  private async transmit(
    { identity, mailbox, pending }: ClaimedSend,
    headers: Record<string, string>,
  ): Promise<SmtpResult> {
    const mail = await composeMail({
      messageId: pending.message_id_header,
      date: new Date(),
      from: { email: mailbox.address, name: identity.display_name },
      to: [{ email: pending.recipient }],
      subject: pending.subject,
      text: pending.text ?? undefined,
      html: pending.html ?? undefined,
      headers,
    });
    const server = await this.access.smtp(mailbox);
    const client = new SmtpClient(server, { connections: 1, servername: server.servername });
    try {
      return await client.send({ from: mailbox.address, to: pending.recipient }, mail);
    } finally {
      client.close();
    }
  }
}
