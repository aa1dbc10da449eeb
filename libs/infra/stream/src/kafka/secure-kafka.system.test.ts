// One real broker with a listener for each way in, and with access control.
import fs from 'node:fs';
import { freePort } from '@mailtrail/database';
import { loadKafkaOptions, loadSettings } from '@mailtrail/settings';
import {
  eventually,
  KAFKA_START_LIMIT,
  recordingLogger,
  removeFolder,
  startDatabase,
  temporaryFolder,
  TestKafka,
  writeCertificate,
} from '@mailtrail/testing';
import {
  AclOperationTypes,
  AclPermissionTypes,
  AclResourceTypes,
  ConfigResourceTypes,
  Kafka,
  logLevel,
  ResourcePatternTypes,
} from 'kafkajs';
import { KafkaStream } from './kafka-stream';

const PASSWORD = 'the-right-password';
const LISTENERS = ['PLAINTEXT', 'SASL_PLAINTEXT', 'SASL_SSL', 'SSL'];
const MODULES = 'org.apache.kafka.common.security';

const folder = temporaryFolder();
const at = {};
const streams = [];
let kafka, postgres, admin, broker, client, stranger;

beforeAll(async () => {
  [broker, client, stranger] = await Promise.all(
    ['broker', 'client', 'stranger'].map((name) => writeCertificate(folder, name)),
  );
  const keystore = `${folder}/keystore.pem`;
  fs.writeFileSync(keystore, [broker.key, broker.cert].map((f) => fs.readFileSync(f)).join('\n'));
  for (const name of LISTENERS) at[name] = `127.0.0.1:${await freePort()}`;

  const scram = `${MODULES}.scram.ScramLoginModule required;`;
  const settings = {
    listeners: LISTENERS.map((name) => `${name}://${at[name]}`),
    'listener.security.protocol.map': [
      ...LISTENERS.map((n) => `${n}:${n}`),
      'CONTROLLER:PLAINTEXT',
    ],
    'listener.name.sasl_plaintext.sasl.enabled.mechanisms': 'SCRAM-SHA-512',
    'listener.name.sasl_plaintext.scram-sha-512.sasl.jaas.config': scram,
    'listener.name.sasl_ssl.sasl.enabled.mechanisms': 'PLAIN,SCRAM-SHA-256',
    'listener.name.sasl_ssl.scram-sha-256.sasl.jaas.config': scram,
    'listener.name.sasl_ssl.plain.sasl.jaas.config': `${MODULES}.plain.PlainLoginModule required user_owner="${PASSWORD}";`,
    'ssl.keystore.type': 'PEM',
    'ssl.keystore.location': keystore,
    'ssl.truststore.type': 'PEM',
    'ssl.truststore.location': client.cert,
    'listener.name.ssl.ssl.client.auth': 'required',
    'authorizer.class.name': 'org.apache.kafka.metadata.authorizer.StandardAuthorizer',
    'super.users': 'User:ANONYMOUS;User:owner;User:CN=client',
  };
  const users = [
    ['256', 'owner'],
    ['512', 'owner'],
    ['512', 'guest'],
  ];
  postgres = await startDatabase();
  kafka = await TestKafka.start(
    [
      ...Object.entries(settings).map(([name, value]) => `--set=${name}=${value}`),
      ...users.map(
        ([bits, name]) => `--scram=SCRAM-SHA-${bits}=[name=${name},password=${PASSWORD}]`,
      ),
    ],
    Number(at.PLAINTEXT.split(':')[1]),
  );
  admin = new Kafka({ brokers: [kafka.address], logLevel: logLevel.NOTHING }).admin();
  await open({ BROKERS: at.PLAINTEXT, PARTITIONS: '2', RETENTION: '36h' });
}, KAFKA_START_LIMIT);
afterEach(() => Promise.all(streams.splice(0).map((stream) => stream.close())));
afterAll(async () => {
  await admin?.disconnect();
  await kafka?.stop();
  await postgres?.stop();
  removeFolder(folder);
});

function optionsOf(variables, others) {
  const named = Object.entries(variables).map(([name, value]) => [
    `MAILTRAIL_KAFKA_${name}`,
    value,
  ]);
  return loadKafkaOptions(loadSettings({ ...Object.fromEntries(named), ...others }));
}

async function open(variables, others = {}, logger = recordingLogger()) {
  streams.push(await KafkaStream.open(optionsOf(variables, others), postgres.database, logger));
  return streams.at(-1);
}

async function expectRoundTrip(stream, text) {
  const seen = [];
  const handle = async (records) => void seen.push(...records.map(({ value }) => `${value}`));
  await stream.publish('mta.raw', [{ value: Buffer.from(text) }]);
  const consumer = stream.consume({ group: `mailtrail-${text}`, topics: ['mta.raw'], handle });
  await eventually(() => expect(seen).toContain(text)).finally(() => consumer.stop());
}

const login = (SASL, USERNAME = 'owner') => ({ SASL, USERNAME, PASSWORD });
const overTls = (listener) => ({ BROKERS: at[listener], CA_FILE: broker.cert });
const showing = ({ cert, key }) => ({ ...overTls('SSL'), CERT_FILE: cert, KEY_FILE: key });
const WAYS_IN = {
  plain: () => ({ ...overTls('SASL_SSL'), ...login('plain') }),
  'scram-sha-256': () => ({ ...overTls('SASL_SSL'), ...login('SCRAM-SHA-256') }),
  'scram-sha-512': () => ({ BROKERS: at.SASL_PLAINTEXT, ...login('scram-sha-512') }),
  certificate: () => showing(client),
};
const wrongPassword = (way) => () => ({ ...WAYS_IN[way](), PASSWORD: 'the-wrong-password' });

test.each(Object.keys(WAYS_IN))('a login by %s can publish and consume', async (way) => {
  await expectRoundTrip(await open(WAYS_IN[way]()), way);
});

test.each([
  ['a wrong plain password', wrongPassword('plain'), /refused the login; check/],
  ['a wrong SCRAM password', wrongPassword('scram-sha-512'), /refused the login; check/],
  ['another mechanism', () => ({ ...WAYS_IN['scram-sha-512'](), SASL: 'plain' }), /does not offer/],
  ['a needless login', () => ({ BROKERS: at.PLAINTEXT, ...login('plain') }), /expects no login/],
  ['an unknown authority', () => ({ BROKERS: at.SSL, TLS: 'true' }), /is not trusted/],
  ['another authority', () => ({ BROKERS: at.SSL, CA_FILE: stranger.cert }), /is not trusted/],
  [
    'another host name',
    () => ({ ...showing(client), BROKERS: at.SSL.replace('127.0.0.1', 'localhost') }),
    /for another name/,
  ],
  ['no client certificate', () => overTls('SSL'), /wants a client certificate/],
  ['an untrusted client certificate', () => showing(stranger), /wants a client certificate/],
])('%s stops the start, with the cause and no secret', async (_, variables, cause) => {
  const error = await open(variables()).catch((error) => error);

  expect(error).toMatchObject({ name: 'InputError', message: expect.stringMatching(cause) });
  expect(error.message).not.toMatch(/-password/);
});

test.each([
  ['no TLS where it is needed', () => ({ BROKERS: at.SSL })],
  ['TLS where there is none', () => ({ BROKERS: at.PLAINTEXT, TLS: 'true' })],
  ['no login where one is needed', () => ({ BROKERS: at.SASL_PLAINTEXT })],
])('%s looks like an outage, so its warning names the settings', async (_, variables) => {
  const logger = recordingLogger();

  await open(variables(), {}, logger);

  expect(logger.lines).toEqual([expect.stringMatching(/KAFKA_TLS and MAILTRAIL_KAFKA_SASL/)]);
});

test('a login that is refused after the start holds the work up, and is logged once', async () => {
  const logger = recordingLogger();
  const stream = new KafkaStream(
    optionsOf(wrongPassword('scram-sha-512')()),
    postgres.database,
    logger,
  );
  streams.push(stream);

  for (const call of [
    () => stream.ping(),
    () => stream.publish('mta.raw', [{ value: Buffer.of(1) }]),
  ]) {
    await expect(call()).rejects.toMatchObject({
      name: 'OutageError',
      message: expect.stringMatching(/refused the login/),
    });
  }
  expect(logger.lines).toEqual([expect.stringMatching(/refused the login/)]);
});

test('topics are created as the settings say', async () => {
  const configOf = async (name) => {
    const { resources } = await admin.describeConfigs({
      resources: [{ type: ConfigResourceTypes.TOPIC, name }],
    });
    const own = resources[0].configEntries.filter(({ isDefault }) => !isDefault);
    return Object.fromEntries(own.map((entry) => [entry.configName, entry.configValue]));
  };

  expect(await admin.fetchTopicOffsets('mta.raw')).toHaveLength(2);
  expect(await configOf('mta.raw')).toMatchObject({
    'retention.ms': String(36 * 3_600_000),
    'min.insync.replicas': '1',
  });
  expect(await configOf('dead-letters')).toMatchObject({ 'retention.ms': String(30 * 86_400_000) });
});

test('more replicas than brokers are waited for, and named', async () => {
  const logger = recordingLogger();

  await open({ BROKERS: at.PLAINTEXT, REPLICAS: '3' }, { MAILTRAIL_TOPIC_PREFIX: 'x.' }, logger);

  expect(logger.lines).toEqual([expect.stringMatching(/too few brokers.*KAFKA_REPLICAS/)]);
});

test('a user who may only read and write works with topics that exist, and is told of one that does not', async () => {
  const allow = (resourceType, operation) => ({
    resourceType,
    operation,
    resourceName: '*',
    resourcePatternType: ResourcePatternTypes.LITERAL,
    principal: 'User:guest',
    host: '*',
    permissionType: AclPermissionTypes.ALLOW,
  });
  const [{ TOPIC, GROUP }, { READ, WRITE }] = [AclResourceTypes, AclOperationTypes];
  await admin.createAcls({ acl: [allow(TOPIC, READ), allow(TOPIC, WRITE), allow(GROUP, READ)] });
  const guest = { BROKERS: at.SASL_PLAINTEXT, ...login('scram-sha-512', 'guest') };

  const stream = await eventually(() => open(guest));

  await expectRoundTrip(stream, 'guest');
  await stream.ping();
  expect(await stream.positions('mailtrail-guest', 'mta.raw')).toHaveLength(2);
  await expect(open(guest, { MAILTRAIL_RAW_TOPICS: '[{"topic": "maillog"}]' })).rejects.toThrow(
    /may not be created \(maillog\)/,
  );
});
