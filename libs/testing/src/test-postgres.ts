import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { Database, freePort, PostgresCluster } from '@mailtrail/database';
import { eventually } from './eventually';
import { removeFolder, temporaryFolder } from './folders';

/** An empty PostgreSQL of the test's own, which stays down until it is resumed. */
export class TestPostgres {
  private readonly folder = temporaryFolder();
  private readonly files = new PostgresCluster(this.folder);
  private server?: ChildProcess;

  private constructor(private readonly port: number) {}

  static async start(): Promise<TestPostgres> {
    const postgres = new TestPostgres(await freePort());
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

  async stop(): Promise<void> {
    await this.crash('SIGQUIT');
    removeFolder(this.folder);
  }
}
