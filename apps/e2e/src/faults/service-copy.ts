import { ApiClient, eventually, startMailtrail, type Child } from '@mailtrail/testing';

const START_LIMIT = 180_000;

/** One `mailtrail serve` process, and those that take its place. */
export class ServiceCopy {
  /** What went wrong that no fault accounts for. */
  readonly mishaps: string[] = [];
  private readonly children: Child[] = [];
  private isMeantToRun = false;

  constructor(
    readonly name: string,
    private readonly service: string,
    private readonly port: number,
    private readonly env: Record<string, string>,
  ) {}

  get url(): string {
    return `http://127.0.0.1:${this.port}`;
  }

  /** Of the latest process. */
  get pid(): number {
    return this.children.at(-1)?.process.pid ?? 0;
  }

  get log(): string {
    return this.children.map(({ stderr }) => stderr).join('--- started again ---\n');
  }

  /** Resolves once it listens. */
  async start(): Promise<void> {
    const child = startMailtrail(['serve', this.service, '--port', String(this.port)], this.env);
    this.children.push(child);
    this.isMeantToRun = true;
    void child.exited.then((status) => {
      if (!this.isMeantToRun) return;
      this.mishaps.push(`${this.name} exited with ${status}: ${child.stderr.slice(-300)}`);
    });
    await child.prints(/"listening"/, START_LIMIT);
  }

  async ready(): Promise<void> {
    await eventually(() => new ApiClient(this.url, '').get('/readyz'), START_LIMIT);
  }

  signal(signal: NodeJS.Signals): void {
    this.children.at(-1)?.process.kill(signal);
  }

  async stop(signal: NodeJS.Signals): Promise<number | null | undefined> {
    this.isMeantToRun = false;
    return this.children.at(-1)?.stop(signal);
  }
}
