import type { RemoteServer } from '../input/remote-server';
import type { FileMarks } from './marks';

/** The server no longer has all that it took. */
export class ServerWentBack extends Error {
  /** How far the follower had come in the backup that the server was restored from. */
  constructor(readonly position: number) {
    super();
  }
}

/**
 * Keeps the follower's position on the server too, where a restore takes it back along with the
 * lines. A position is the time of a send. A server of the first release keeps none.
 */
export class Receipts {
  constructor(
    private readonly server: RemoteServer,
    private readonly marks: FileMarks,
  ) {}

  /** Throws `ServerWentBack` if it has. */
  async check(): Promise<void> {
    this.compare(await this.server.followerPosition(this.marks.id));
  }

  /**
   * Sends lines between a check and a move. After an outage all three must be done again, since
   * a restore in mid-send would lose the lines and leave the position as it was.
   */
  async around(send: () => Promise<void>): Promise<void> {
    const { id, position: from } = this.marks;
    await this.check();
    await send();
    const to = Math.max(Date.now(), from + 1);
    const stored = await this.server.followerPosition(id, { from, to });
    this.compare(stored);
    // A crash can leave the server ahead. Its position is the one that a later backup will hold.
    if (stored !== undefined) this.marks.position = stored;
  }

  private compare(stored?: number): void {
    if (stored !== undefined && stored < this.marks.position) throw new ServerWentBack(stored);
  }
}
