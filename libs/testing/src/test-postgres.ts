import { execFile, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { baseBackup, Database, freePort, PostgresCluster } from '@mailtrail/database';
import { eventually } from './eventually';
import { removeFolder, temporaryFolder } from './folders';

/** An empty PostgreSQL of the test's own, which stays down until it is resumed. */
export class TestPostgres {
  private readonly folder = temporaryFolder();
  private readonly files: PostgresCluster;
  private server?: ChildProcess;

  private constructor(
    private readonly port: number,
    bin?: string,
  ) {
    // PostgreSQL 15 must be able to enter its folder by name.
    fs.chmodSync(this.folder, 0o755);
    this.files = new PostgresCluster(this.folder, bin);
  }

  /** By default it runs the programs that come with Mailtrail. */
  static async start(bin?: string): Promise<TestPostgres> {
    const postgres = new TestPostgres(await freePort(), bin);
    await postgres.resume();
    return postgres;
  }

  get url(): string {
    return this.files.urlAt(this.port);
  }

  /** SIGINT is the usual shutdown. SIGKILL takes each of the server's processes at once. */
  async crash(signal: NodeJS.Signals = 'SIGKILL'): Promise<void> {
    const { server } = this;
    if (!server) return;
    const exited = once(server, 'exit');
    if (signal === 'SIGKILL') {
      // Stopped first, so that it can neither start another process nor reap one that is listed.
      server.kill('SIGSTOP');
      const children = fs.readFileSync(`/proc/${server.pid}/task/${server.pid}/children`, 'utf8');
      for (const pid of children.match(/\d+/g) ?? []) process.kill(Number(pid), signal);
    }
    server.kill(signal);
    await exited;
  }

  async resume(): Promise<void> {
    await eventually(async () => {
      // A new server gives up for as long as a killed one's processes are still on their way out.
      if (!this.server && !this.files.running()) {
        this.server = this.files.spawn(this.port).once('exit', () => (this.server = undefined));
      }
      await (await Database.connect(this.url, 1)).close();
    }, 120_000);
  }

  /** Copies the running server's files, in place of the copy before. */
  async backUp(): Promise<void> {
    await pipeline(
      baseBackup(this.url),
      fs.createWriteStream(path.join(this.folder, 'backup.tar')),
    );
  }

  /** Puts that copy in the place of the files, and stays down. */
  async restore(): Promise<void> {
    await this.crash('SIGQUIT');
    const data = path.join(this.folder, 'postgres/data');
    const { uid, gid } = fs.statSync(data);
    removeFolder(data);
    fs.mkdirSync(data, { mode: 0o700 });
    fs.chownSync(data, uid, gid);
    await promisify(execFile)('tar', ['--numeric-owner', '-xf', '../../backup.tar'], { cwd: data });
  }

  async stop(): Promise<void> {
    await this.crash('SIGQUIT');
    removeFolder(this.folder);
  }
}
