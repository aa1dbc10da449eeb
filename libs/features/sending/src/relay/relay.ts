import { Inject, Injectable } from '@nestjs/common';
import { SmtpClient, type SmtpResult } from '@mailtrail/net';
import { Logger, SETTINGS } from '@mailtrail/platform';
import { readNamedFile, type Settings } from '@mailtrail/settings';

const FIRST_PAUSE = 250;
const LONGEST_PAUSE = 15_000;

/** The operator's relay, and whether it is up. While it is down, one mail at a time tries it. */
@Injectable()
export class Relay {
  readonly host: string;
  /** Why it is down. */
  problem?: string;
  pause = 0;
  private resumesAt = 0;
  private readonly client?: SmtpClient;

  constructor(
    @Inject(SETTINGS) { smtpUrl, smtpCaFile, smtpConnections: connections }: Settings,
    private readonly logger: Logger,
  ) {
    const ca = smtpCaFile && readNamedFile(smtpCaFile, 'MAILTRAIL_SMTP_CA_FILE');
    this.client = smtpUrl && new SmtpClient(smtpUrl, { connections, ca });
    this.host = smtpUrl?.host ?? '';
  }

  /** Milliseconds until it may be tried. */
  get resumesIn(): number {
    return this.problem === undefined ? 0 : Math.max(0, this.resumesAt - performance.now());
  }

  async send(
    envelope: { from: string; to: string },
    mail: Buffer,
    confirm: () => Promise<void>,
  ): Promise<SmtpResult> {
    if (!this.client) throw new Error('MAILTRAIL_SMTP_URL is not set');
    const result = await this.client.send(envelope, mail, confirm);
    if (result.is === 'unavailable') this.markDown(result.reason);
    else this.markUp();
    return result;
  }

  close(): void {
    this.client?.close();
  }

  private markDown(reason: string): void {
    if (this.problem === undefined) {
      this.logger.warn(`mail is waiting for the relay: ${reason}; check MAILTRAIL_SMTP_URL`);
    }
    // Connections that fail together are one failure.
    if (this.resumesIn === 0) {
      this.pause = Math.min(this.pause * 2 || FIRST_PAUSE, LONGEST_PAUSE);
      this.resumesAt = performance.now() + this.pause;
    }
    this.problem = reason;
  }

  private markUp(): void {
    if (this.problem !== undefined) this.logger.info('the relay is back');
    this.problem = undefined;
    this.pause = 0;
  }
}
