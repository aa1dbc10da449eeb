import { Readable } from 'node:stream';
import { Client, type Connection, type Submittable } from 'pg';
import { classifyFailure } from '../failures';

/** Of the messages in a base backup, those that start with this byte hold the archive. */
const ARCHIVE_DATA = 'd'.charCodeAt(0);
/** With less, a busy process would pass on only a few kilobytes in each turn of its event loop. */
const BUFFER_BYTES = 8 * 2 ** 20;

/**
 * A tar archive of a running server's files, with the write-ahead log that makes them consistent.
 * This is what `pg_basebackup` asks for, which the embedded PostgreSQL comes without.
 */
export async function* baseBackup(url: string): AsyncGenerator<Buffer> {
  const config = { connectionString: url, replication: 'true' };
  // A broken connection fails the statement in hand as well.
  const client = new Client(config).on('error', () => undefined);
  try {
    await client.connect();
    // The log is sent last. Until then, the slot keeps a busy server from reusing it.
    await client.query(
      `CREATE_REPLICATION_SLOT backup_${process.pid} TEMPORARY PHYSICAL (RESERVE_WAL)`,
    );
    yield* client.query(new Archive()) as AsyncIterable<Buffer>;
  } catch (error) {
    throw classifyFailure(error);
  } finally {
    await client.end();
  }
}

/** `pg` calls the `handle` methods with the server's messages. */
class Archive extends Readable implements Submittable {
  private connection?: Connection;

  constructor() {
    super({ highWaterMark: BUFFER_BYTES });
  }

  submit(connection: Connection): void {
    this.connection = connection;
    connection.query(`BASE_BACKUP (CHECKPOINT 'fast', WAL, WAIT false)`);
  }

  override _read(): void {
    this.connection?.stream.resume();
  }

  handleCopyData({ chunk }: { chunk: Buffer }): void {
    // A copy, since `pg` reuses its buffer.
    if (chunk[0] === ARCHIVE_DATA && !this.push(Buffer.from(chunk.subarray(1))))
      this.connection?.stream.pause();
  }

  handleError(error: Error): void {
    this.destroy(error);
  }

  handleReadyForQuery(): void {
    this.connection?.stream.resume();
    this.push(null);
  }

  readonly handleRowDescription = ignore;
  readonly handleDataRow = ignore;
  readonly handleCommandComplete = ignore;
}

function ignore(): void {
  // The rows around the archive give positions in the log, which the archive itself holds too.
}
