import type { Client } from 'pg';
import type { QueryRunner } from 'typeorm';
import type { Database } from './database';
import { classifyFailure } from './failures';

/** Hears a channel's NOTIFY, so that a loop can sleep until another process has work for it. */
export class ChannelListener {
  private held?: { runner: QueryRunner; client: Client };

  /** `wake` is also called when the connection is lost, since news may be missed from then on. */
  constructor(
    private readonly database: Database,
    private readonly channel: string,
    private readonly wake: (news?: { payload?: string }) => void,
  ) {}

  /** Call before each look for work. It does nothing while the connection stands. */
  async open(): Promise<void> {
    if (this.held) return;
    const runner = this.database.source.createQueryRunner();
    try {
      const client = (await runner.connect()) as Client;
      await client.query(`LISTEN ${this.channel}`);
      client.on('notification', this.wake).once('end', this.onLost);
      this.held = { runner, client };
    } catch (error) {
      await runner.release();
      throw classifyFailure(error);
    }
  }

  async close(): Promise<void> {
    if (!this.held) return;
    const { runner, client } = this.held;
    this.held = undefined;
    client.off('notification', this.wake).off('end', this.onLost);
    await client.query(`UNLISTEN ${this.channel}`).catch(() => undefined);
    await runner.release();
  }

  private readonly onLost = (): void => {
    void this.close().then(() => this.wake());
  };
}
