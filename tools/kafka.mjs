// Runs a real Apache Kafka broker on loopback, with no Docker. It needs Java 17, and Maven the
// first time. Usage: npm run kafka [-- --port 9092 --dir .cache/kafka/data]
// `--set name=value` changes a broker setting, and `--scram 'SCRAM-SHA-512=[name=…,password=…]'`
// adds a user to a new data folder. Both may be repeated. `--cluster` gives a new data folder its
// cluster's id, and `--fetch` only fetches Kafka.
import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:net';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { parseArgs } from 'node:util';

const KAFKA_VERSION = '4.4.0';
const SLF4J_VERSION = '2.0.20';

const cache = path.resolve(import.meta.dirname, '../.cache/kafka');
const jars = path.join(cache, 'lib');
const classPath = ['-cp', path.join(jars, '*')];
const {
  port,
  dir,
  set,
  scram,
  cluster: clusterId,
  fetch: onlyFetch,
} = parseArgs({
  options: {
    port: { type: 'string', default: '9092' },
    dir: { type: 'string', default: path.join(cache, 'data') },
    set: { type: 'string', multiple: true, default: [] },
    cluster: { type: 'string', default: randomBytes(16).toString('base64url') },
    fetch: { type: 'boolean' },
    scram: { type: 'string', multiple: true, default: [] },
  },
}).values;

function run(command, args) {
  try {
    execFileSync(command, args, { stdio: ['ignore', 'pipe', 'pipe'], encoding: 'utf8' });
  } catch (error) {
    const isMissing = error.code === 'ENOENT';
    console.error(
      isMissing ? `error: Kafka needs ${command} on the PATH` : error.stdout + error.stderr,
    );
    process.exit(1);
  }
}

function download() {
  console.error(`Fetching Kafka ${KAFKA_VERSION}…`);
  fs.mkdirSync(cache, { recursive: true });
  const draft = fs.mkdtempSync(`${jars}.`);
  const dependencies = [
    ['org.apache.kafka', 'kafka_2.13', KAFKA_VERSION],
    // Left to itself the logging API resolves to 1.7, which does not find this logger.
    ['org.slf4j', 'slf4j-api', SLF4J_VERSION],
    ['org.slf4j', 'slf4j-simple', SLF4J_VERSION],
  ];
  const named = ([group, artifact, version]) =>
    `<groupId>${group}</groupId><artifactId>${artifact}</artifactId><version>${version}</version>`;
  const pom = path.join(draft, 'pom.xml');
  fs.writeFileSync(
    pom,
    `<project><modelVersion>4.0.0</modelVersion>${named(['mailtrail', 'broker', '1'])}<dependencies>
      ${dependencies.map((each) => `<dependency>${named(each)}</dependency>`).join('\n')}
    </dependencies></project>`,
  );
  run('mvn', ['-B', '-q', '-f', pom, 'dependency:copy-dependencies', `-DoutputDirectory=${draft}`]);
  fs.rmSync(jars, { recursive: true, force: true });
  fs.renameSync(draft, jars);
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

async function configure() {
  const controller = `127.0.0.1:${await freePort()}`;
  const settings = {
    'process.roles': 'broker,controller',
    'node.id': 1,
    'controller.quorum.voters': `1@${controller}`,
    'controller.listener.names': 'CONTROLLER',
    listeners: `PLAINTEXT://127.0.0.1:${port}`,
    'inter.broker.listener.name': 'PLAINTEXT',
    'log.dirs': path.resolve(dir, 'log'),
    'offsets.topic.replication.factor': 1,
    'offsets.topic.num.partitions': 1,
    'group.initial.rebalance.delay.ms': 0,
    'auto.create.topics.enable': false,
    ...Object.fromEntries(set.map((pair) => pair.split(/=(.*)/, 2))),
  };
  if (settings['process.roles'].includes('controller'))
    settings.listeners += `,CONTROLLER://${controller}`;
  const file = path.resolve(dir, 'server.properties');
  fs.mkdirSync(dir, { recursive: true });
  fs.writeFileSync(
    file,
    Object.entries(settings)
      .map((pair) => pair.join('='))
      .join('\n'),
  );

  if (!fs.existsSync(path.join(settings['log.dirs'], 'meta.properties'))) {
    const cluster = `--cluster-id=${clusterId}`;
    const users = scram.flatMap((user) => ['--add-scram', user]);
    run('java', [...classPath, 'kafka.tools.StorageTool', 'format', cluster, ...users, '-c', file]);
  }
  return file;
}

if (!fs.existsSync(path.join(jars, `kafka_2.13-${KAFKA_VERSION}.jar`))) download();
if (onlyFetch) process.exit();

const properties = await configure();
const logFile = path.resolve(dir, 'broker.log');
const broker = spawn('java', ['-Xmx512m', ...classPath, 'kafka.Kafka', properties], {
  stdio: ['ignore', 'ignore', 'pipe'],
});
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => broker.kill('SIGTERM'));

broker.stderr.pipe(fs.createWriteStream(logFile));
createInterface(broker.stderr).on('line', (line) => {
  if (line.includes('Kafka Server started')) {
    console.log(`Kafka is ready (pid ${broker.pid}): MAILTRAIL_KAFKA_BROKERS=127.0.0.1:${port}`);
  }
});

await once(broker, 'close');
if (!broker.killed) {
  console.error(`error: the broker stopped; see ${logFile}`);
  process.exitCode = 1;
}
