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
    return fs
      .readdirSync(this.folder, { recursive: true, encoding: 'utf8' })
      .filter((file) => file.includes(`${topic}-`) && file.endsWith('.log'))
      .flatMap((file) => {
        const segment = fs.readFileSync(path.join(this.folder, file));
        const codecs: number[] = [];
        // A batch has its length at byte 8, and its attributes at byte 21.
        for (let at = 0; at < segment.length; at += 12 + segment.readInt32BE(at + 8)) {
          codecs.push(segment.readInt16BE(at + 21) & 7);
        }
        return codecs;
      });
  }

  /** Java frames snappy differently from librdkafka, which kcat is built on. */
  async produceWithJava(topic: string, codec: string, input: string): Promise<void> {
    const classPath = path.join(ROOT, '.cache/kafka/lib/*');
    await run(
      'java',
      ['-cp', classPath, path.join(__dirname, 'Produce.java'), this.address, topic, codec],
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
