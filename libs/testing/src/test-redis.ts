import { freePort } from '@mailtrail/database';
import { Child } from './child';

/** A real Redis of the test's own, which keeps nothing on disk. It needs `redis-server`. */
export class TestRedis {
  private server?: Child;

  private constructor(private readonly port: number) {}

  static async start(): Promise<TestRedis> {
    const redis = new TestRedis(await freePort());
    await redis.resume();
    return redis;
  }

  get url(): string {
    return `redis://127.0.0.1:${this.port}`;
  }

  async resume(): Promise<void> {
    const flags = ['--bind', '127.0.0.1', '--port', String(this.port), '--save', ''];
    this.server = new Child('redis-server', flags);
    await this.server.prints(/Ready to accept connections/);
  }

  /** It keeps its connections open, and answers none. */
  freeze(): void {
    this.server?.process.kill('SIGSTOP');
  }

  async flush(): Promise<void> {
    await new Child('redis-cli', ['-u', this.url, 'FLUSHALL']).prints(/^OK/);
  }

  async stop(): Promise<void> {
    await this.server?.stop('SIGKILL');
  }
}
