import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { InputError } from '@mailtrail/events';
import { findBinaries, type Account } from './binaries';
import { keptSecret } from './kept-secret';

const NOBODY: Account = { uid: 65_534, gid: 65_534 };
const HOME = 'postgres';
const MAX_LOG_BYTES = 10_000_000;

const SERVER_SETTINGS = [
  'listen_addresses=127.0.0.1',
  'unix_socket_directories=',
  'log_checkpoints=off',
  // A failed statement would put users' data in PostgreSQL's log file.
  'log_min_error_statement=panic',
  // Ids are hashes, so a batch writes all over each index. Memory is taken only as it is used.
  'shared_buffers=512MB',
  'max_wal_size=2GB',
];

/**
 * For root, who has unpacked a data folder's files: gives them to the owner of `dataDir`, which may be
 * a service's user. If that is root too, PostgreSQL's go to the account that will run it.
 */
export function adoptFiles(folder: string, dataDir: string): void {
  if (process.getuid?.() !== 0) return;
  const owner = fs.statSync(dataDir);
  const [top, { uid, gid }] = owner.uid === 0 ? [path.join(folder, HOME), NOBODY] : [folder, owner];
  for (const name of ['', ...fs.readdirSync(top, { recursive: true, encoding: 'utf8' })])
    fs.chownSync(path.join(top, name), uid, gid);
}

/** The PostgreSQL files in a data folder, and the programs that work on them. */
export class PostgresCluster {
  readonly logFile: string;
  private readonly home: string;
  private readonly data: string;
  private readonly password: string;
  /** PostgreSQL refuses to run as root. */
  private readonly account?: Account;

  /** `bin` has PostgreSQL's programs. By default they are those that come with Mailtrail. */
  constructor(
    readonly dataDir: string,
    private bin?: string,
  ) {
    this.home = path.resolve(dataDir, HOME);
    this.data = path.join(this.home, 'data');
    this.logFile = path.join(this.home, 'server.log');
    this.password = keptSecret(path.join(this.home, 'password'));
    if (process.getuid?.() === 0) {
      // What root makes in a service's folder must belong to the service's user.
      const owners = [this.home, dataDir].map((folder) => fs.statSync(folder));
      const { uid, gid } = owners.find((owner) => owner.uid !== 0) ?? NOBODY;
      this.account = { uid, gid };
    }
  }

  static existsIn(dataDir: string): boolean {
    return fs.existsSync(path.join(dataDir, HOME, 'data'));
  }

  urlAt(port: number): string {
    return `postgres://mailtrail:${this.password}@127.0.0.1:${port}/postgres`;
  }

  /** The server that is running on these files, if one is. */
  running(): { pid: number; port: number } | undefined {
    const file = path.join(this.data, 'postmaster.pid');
    let lines: string[];
    try {
      lines = fs.readFileSync(file, 'utf8').split('\n');
    } catch {
      return undefined;
    }
    const pid = Number(lines[0]);
    if (this.isServer(pid)) return { pid, port: Number(lines[3]) };
    // PostgreSQL would take an unreaped process, or another one with the same id, for its own.
    fs.rmSync(file, { force: true });
    return undefined;
  }

  spawn(port: number): ChildProcess {
    if (!fs.existsSync(this.data)) this.create();
    const isLong =
      (fs.statSync(this.logFile, { throwIfNoEntry: false })?.size ?? 0) > MAX_LOG_BYTES;
    const log = fs.openSync(this.logFile, isLong ? 'w' : 'a', 0o600);
    try {
      if (this.account) fs.fchownSync(log, this.account.uid, this.account.gid);
      const settings = [`port=${port}`, ...SERVER_SETTINGS].flatMap((setting) => ['-c', setting]);
      return spawn(this.program('postgres'), ['-D', this.pathTo(this.data), ...settings], {
        ...this.account,
        cwd: this.data,
        stdio: ['ignore', log, log],
        // Ctrl-C must not reach it: the services need it until they have drained.
        detached: true,
      });
    } finally {
      fs.closeSync(log);
    }
  }

  /** Builds the files aside, so that an interrupted first start leaves nothing half made. */
  private create(): void {
    const draft = `${this.data}.new`;
    fs.rmSync(draft, { recursive: true, force: true, maxRetries: 5 });
    fs.mkdirSync(draft, { mode: 0o700 });
    for (const owned of [this.home, path.join(this.home, 'password'), draft]) {
      if (this.account) fs.chownSync(owned, this.account.uid, this.account.gid);
    }

    const options = ['--username=mailtrail', '--auth=scram-sha-256', '--pwfile=../password'];
    const { status, stderr, error } = spawnSync(
      this.program('initdb'),
      ['-D', this.pathTo(draft), '--encoding=UTF8', '--no-locale', ...options],
      { ...this.account, cwd: draft, encoding: 'utf8' },
    );
    if (status !== 0) {
      const cause = error?.message ?? stderr.trim().split('\n')[0];
      throw new InputError(
        `cannot create the database in ${this.home}: ${cause ?? 'initdb failed'}`,
      );
    }
    fs.renameSync(draft, this.data);
  }

  /**
   * Root's folders are closed to the account that runs the server. The child enters the folder while
   * it is still root, though, and Linux then lets it name where it stands.
   */
  private pathTo(workingDirectory: string): string {
    return this.account && process.platform === 'linux' ? '/proc/self/cwd' : workingDirectory;
  }

  private program(name: string): string {
    this.bin ??= findBinaries(path.resolve(this.dataDir), this.account);
    return path.join(this.bin, name);
  }

  private isServer(pid: number): boolean {
    if (!(pid > 0)) return false;
    try {
      process.kill(pid, 0);
      if (process.platform !== 'linux') return true;
      return /^\d+ \(postgres\) [^Z]/.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
    } catch {
      return false;
    }
  }
}
