import fs from 'node:fs';
import path from 'node:path';
import { freePort } from '@mailtrail/database';
import { Kafka, logLevel, type Admin } from 'kafkajs';
import { Child } from './child';
import { removeFolder, ROOT, temporaryFolder } from './folders';

/** Enough for the first start on a machine, which downloads the broker. */
export const KAFKA_START_LIMIT = 300_000;

/** A real broker of the test's own. */
export class TestKafka {
  readonly folder = temporaryFolder();
  private launcher?: Child;
  private pid = 0;

  private constructor(
    private readonly port: number,
    private readonly flags: string[],
  ) {}

  /** `flags` go to tools/kafka.mjs. */
  static async start(flags: string[] = [], port?: number): Promise<TestKafka> {
    const kafka = new TestKafka(port ?? (await freePort()), flags);
    await kafka.resume();
    return kafka;
  }

  get address(): string {
    return `127.0.0.1:${this.port}`;
  }

  async crash(signal: NodeJS.Signals = 'SIGKILL'): Promise<void> {
    process.kill(this.pid, signal);
    await this.launcher?.exited;
    this.launcher = undefined;
  }

  async resume(): Promise<void> {
    const script = path.join(ROOT, 'tools/kafka.mjs');
    const flags = ['--port', String(this.port), '--dir', this.folder, ...this.flags];
    this.launcher = new Child(process.execPath, [script, ...flags], {
      // A broker that lives for a minute is better off without the optimising compiler.
      env: { ...process.env, JDK_JAVA_OPTIONS: '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC' },
    });
    const [, pid] = await this.launcher.prints(/ready \(pid (\d+)\)/, KAFKA_START_LIMIT);
    this.pid = Number(pid);
  }

  /** Kills the broker if it runs, and empties its disk. It resumes as a new cluster at the old address. */
  async wipe(): Promise<void> {
    if (this.launcher) await this.crash();
    removeFolder(path.join(this.folder, 'log'));
  }

  /** Starts a second broker, with the id 2, in this one's cluster. */
  async addBroker(): Promise<TestKafka> {
    const { clusterId } = await this.administer((admin) => admin.describeCluster());
    const own = fs.readFileSync(path.join(this.folder, 'server.properties'), 'utf8');
    const [voters = ''] = /^controller\.quorum\.voters=.*/m.exec(own) ?? [];
    const settings = ['process.roles=broker', 'node.id=2', voters].map((each) => `--set=${each}`);
    return TestKafka.start([`--cluster=${clusterId}`, ...settings]);
  }

  /** Gives a topic this many partitions more. */
  addPartitions(topic: string, more: number): Promise<void> {
    return this.administer(async (admin) => {
      const count = (await admin.fetchTopicOffsets(topic)).length + more;
      await admin.createPartitions({ topicPartitions: [{ topic, count }] });
    });
  }

  /** Deletes all that a topic holds by now, as its retention would. */
  expire(topic: string): Promise<void> {
    return this.administer(async (admin) => {
      await admin.deleteTopicRecords({ topic, partitions: await admin.fetchTopicOffsets(topic) });
    });
  }

  async administer<T>(work: (admin: Admin) => Promise<T>): Promise<T> {
    const admin = new Kafka({ brokers: [this.address], logLevel: logLevel.NOTHING }).admin();
    await admin.connect();
    return work(admin).finally(() => admin.disconnect());
  }

  async stop(): Promise<void> {
    if (this.launcher) await this.crash();
    removeFolder(this.folder);
  }

  /** What the broker has logged since its last start. */
  log(): string {
    return fs.readFileSync(path.join(this.folder, 'broker.log'), 'utf8');
  }

  /** Runs kcat against this broker, and gives what it printed. */
  kcat(args: string[], input: string | Buffer = ''): Promise<string> {
    return run('kcat', ['-b', this.address, ...args], input);
  }

  /** The codec of each batch that the broker has stored for a topic, by its number in the protocol. */
  codecsOf(topic: string): number[] {
    // A batch has its attributes at byte 21.
    return this.segmentsOf(topic)
      .flat()
      .map((batch) => batch.readInt16BE(21) & 7);
  }

  /** The batches in each of a topic's files, in order. */
  segmentsOf(topic: string): Buffer[][] {
    return fs
      .readdirSync(this.folder, { recursive: true, encoding: 'utf8' })
      .filter((file) => file.includes(`${topic}-`) && file.endsWith('.log'))
      .sort()
      .map((file) => {
        const batches: Buffer[] = [];
        for (let rest = fs.readFileSync(path.join(this.folder, file)); rest.length > 0;) {
          // A batch has its length at byte 8.
          const size = 12 + rest.readInt32BE(8);
          batches.push(rest.subarray(0, size));
          rest = rest.subarray(size);
        }
        return batches;
      });
  }

  /** Java frames snappy differently from librdkafka, which kcat is built on. */
  produceWithJava(topic: string, codec: string, input: string): Promise<void> {
    return this.java('Produce.java', [topic, codec], input);
  }

  /** Plays a script of batches and transactions, as Transact.java describes it. */
  transact(script: string[]): Promise<void> {
    return this.java('Transact.java', [], script.join('\n'));
  }

  private async java(program: string, args: string[], input: string): Promise<void> {
    const classPath = path.join(ROOT, '.cache/kafka/lib/*');
    await run(
      'java',
      ['-cp', classPath, path.join(__dirname, program), this.address, ...args],
      input,
    );
  }
}

async function run(command: string, args: string[], input: string | Buffer): Promise<string> {
  const child = new Child(command, args);
  child.process.stdin.end(input);
  if ((await child.exited) !== 0) throw new Error(`${command} failed: ${child.stderr}`);
  return child.stdout;
}
