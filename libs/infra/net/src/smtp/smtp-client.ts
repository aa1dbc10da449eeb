import { storableText } from '@mailtrail/events';
import type { MailServer } from '@mailtrail/settings';
import { createTransport } from 'nodemailer';
import { MAX_REPLY_LENGTH, readFailure, type SmtpFailure } from './read-failure';

/** The longest that `send` takes. RFC 5321 gives a server ten minutes to answer a message. */
export const SEND_TIME_LIMIT = 10 * 60_000;

export type SmtpResult = { is: 'taken'; reply: string } | SmtpFailure;

export interface SmtpOptions {
  connections: number;
  /** Certificates to trust in place of the system's, as PEM. */
  ca?: string;
  /** The name that the certificate must bear, where the host is an address it resolved to. */
  servername?: string;
}

/** A pool of connections to one SMTP server. They are opened on demand and closed when idle. */
export class SmtpClient {
  private readonly transport;

  constructor(server: MailServer, { connections, ca, servername }: SmtpOptions) {
    const { host, port, isImplicitTls, tls, login } = server;
    this.transport = createTransport({
      pool: true,
      host,
      port,
      secure: isImplicitTls,
      requireTLS: tls === 'required' || tls === 'unverified',
      ignoreTLS: tls === 'off',
      tls: { ca, servername, rejectUnauthorized: tls !== 'unverified' },
      auth: login,
      maxConnections: connections,
      // Once is enough for a pooled connection that went stale. Other retries are the caller's.
      maxRequeues: 1,
      connectionTimeout: 15_000,
      greetingTimeout: 30_000,
      socketTimeout: SEND_TIME_LIMIT,
      idleTimeout: 10_000,
    });
  }

  /** One transaction for one recipient. It never rejects. */
  async send(envelope: { from: string; to: string }, mail: Buffer): Promise<SmtpResult> {
    const deadline = new AbortController();
    const timer = setTimeout(() => deadline.abort(), SEND_TIME_LIMIT).unref();
    try {
      const { response } = await this.transport.sendMail({
        envelope: { ...envelope, size: mail.length },
        raw: mail,
        signal: deadline.signal,
      });
      return { is: 'taken', reply: storableText(response, MAX_REPLY_LENGTH) };
    } catch (error) {
      return readFailure(error);
    } finally {
      clearTimeout(timer);
    }
  }

  /** Breaks off any transaction that is still open. */
  close(): void {
    this.transport.close({ force: true });
  }
}
