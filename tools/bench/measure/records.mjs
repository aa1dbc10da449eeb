// The processor time that a record costs on its way to and from Kafka, with no broker: Mailtrail's
// batch writer and partitioner beside kafkajs's, each kind of compression, and reading.
import { createRequire } from 'node:module';
import { figure, heading } from '../rig/report.mjs';
import { median } from '../rig/timing.mjs';

const require = createRequire(import.meta.url);
const built = (path) => require(`../../../dist/libs/${path}`);
const { emailEventSchema, newId } = built('domain/events/src');
const { decodeEnvelope, decodeJson } = built('infra/platform/src');
const { jsonRecord } = built('infra/stream/src');
const { registerCodecs, COMPRESSION_TYPES } = built('infra/stream/src/kafka/codecs');
const { createPartitioner } = built('infra/stream/src/kafka/wire/partitioner');
const { writeProduces } = built('infra/stream/src/kafka/wire/write-produces');
const { Partitioners } = require('kafkajs');
const produce = require('kafkajs/src/protocol/requests/produce');

const PARTITIONS = 6;
/** About as many as fill one request. */
const RECORDS = 1500;
const REQUESTS = 20;
const ROUNDS = 7;

export async function measure() {
  const records = deliveries();
  const bytes = records.reduce((sum, { value }) => sum + value.length, 0) / RECORDS;
  heading(`Records: processor time for each, at ${Math.round(bytes)} bytes`);
  const time = async (name, work) => figure(name, await microsecondsFor(work), 'µs');

  registerCodecs();
  await time("write a request, kafkajs's way", () => encode(records, 'none'));
  writeProduces();
  for (const compression of Object.keys(COMPRESSION_TYPES)) {
    await time(`write a request, with compression ${compression}`, () =>
      encode(records, compression),
    );
    figure('  its size', (await encode(records, compression)).length / RECORDS, 'bytes');
  }

  await time(
    "choose a partition, kafkajs's way",
    choosing(records, Partitioners.DefaultPartitioner()),
  );
  await time('choose a partition', choosing(records, createPartitioner()));

  const decodeEvent = decodeJson(emailEventSchema);
  await time('read an event whole', () => records.map(decodeEvent));
  await time("read an event's envelope", () => records.map(decodeEnvelope));
}

/** The median of some rounds. It includes the threads that compress and that collect garbage. */
async function microsecondsFor(work) {
  const rounds = [];
  for (let round = 0; round < ROUNDS; round++) {
    const before = process.cpuUsage();
    for (let request = 0; request < REQUESTS; request++) await work();
    const { user, system } = process.cpuUsage(before);
    rounds.push((user + system) / REQUESTS / RECORDS);
  }
  return median(rounds);
}

async function encode(records, compression) {
  const partitions = Array.from({ length: PARTITIONS }, (_, partition) => ({
    partition,
    messages: records.filter((_, index) => Math.floor(index / 3) % PARTITIONS === partition),
  }));
  const { request } = produce.protocol({ version: 7 })({
    acks: -1,
    timeout: 30_000,
    compression: COMPRESSION_TYPES[compression],
    topicData: [{ topic: 'email.events', partitions }],
  });
  return (await request.encode()).buffer;
}

function choosing(records, choose) {
  const partitionMetadata = Array.from({ length: PARTITIONS }, (_, partitionId) => ({
    partitionId,
  }));
  return () =>
    records.map((message) => choose({ topic: 'email.events', partitionMetadata, message }));
}

/** The three events of each of some delivered messages. */
function deliveries() {
  const workspace_id = newId('ws');
  return Array.from({ length: RECORDS / 3 }, (_, index) => {
    const [email_id, recipient_id] = [newId('em'), newId('er')];
    const time = new Date(Date.UTC(2026, 2, 2) + 137 * index).toISOString();
    const reply = {
      enhanced_status: '2.0.0',
      remote_host: 'mx.example.org',
      remote_ip: `192.0.2.${index % 250}`,
      response: `250 2.0.0 OK ${email_id.slice(-12)}`,
    };
    return ['email.accepted', 'email.processed', 'email.delivered'].map((type) =>
      jsonRecord(email_id, {
        id: newId('ev'),
        type,
        workspace_id,
        occurred_at: time,
        recorded_at: time,
        email_id,
        recipient_id,
        recipient: `user${(index * 7919) % 100_000}@example.org`,
        recipient_role: 'to',
        tags: [],
        detail: type === 'email.delivered' ? reply : {},
      }),
    );
  }).flat();
}
