import fs from 'node:fs';
import path from 'node:path';
import { ROOT } from '@mailtrail/testing';
import { loadSettings, SETTING_VARIABLES, unknownVariables } from './settings';

test('a flag outranks its variable, and an empty variable is unset', () => {
  const settings = loadSettings(
    { MAILTRAIL_PORT: '1', MAILTRAIL_KAFKA_BROKERS: ' ' },
    { port: '2' },
  );

  expect(settings).toMatchObject({ port: 2, kafkaBrokers: undefined });
});

test('lists and durations are parsed', () => {
  const settings = loadSettings({
    MAILTRAIL_KAFKA_BROKERS: 'a:1, b:2',
    MAILTRAIL_WEBHOOK_RETRY_DELAYS: '50ms,1.5s,2h',
  });

  expect(settings).toMatchObject({
    kafkaBrokers: ['a:1', 'b:2'],
    webhookRetryDelays: [50, 1500, 7_200_000],
  });
});

test.each([
  ['MAILTRAIL_API_KEY', 'too-short', 'MAILTRAIL_API_KEY: expected 16'],
  ['MAILTRAIL_PORT', 'eighty', 'MAILTRAIL_PORT: expected a whole number'],
  [
    'MAILTRAIL_DATABASE_URL',
    'mysql://root:secret@db',
    'MAILTRAIL_DATABASE_URL: expected postgres://',
  ],
  [
    'MAILTRAIL_ALLOW_NETWORKS',
    '10.0.0.0/8,10.1',
    'MAILTRAIL_ALLOW_NETWORKS, item 2: expected a range',
  ],
  [
    'MAILTRAIL_RAW_TOPICS',
    '[{"topic":"a","timezone":"Mars"}]',
    'MAILTRAIL_RAW_TOPICS, item 1, timezone: expected a time zone',
  ],
  ['MAILTRAIL_RAW_TOPICS', 'maillog', 'MAILTRAIL_RAW_TOPICS: expected JSON'],
])('a bad %s is named, and its value is not shown', (name, value, message) => {
  expect(() => loadSettings({ [name]: value })).toThrow(message);
  expect(() => loadSettings({ [name]: value })).not.toThrow(value);
});

test('a misspelt variable is noticed', () => {
  const env = {
    MAILTRAIL_KAFKA_BROKER: 'a:1',
    MAILTRAIL_PORT: '1',
    MAILTRAIL_API_SERVICE_HOST: '10.0.0.1',
  };

  expect(unknownVariables(env)).toEqual(['MAILTRAIL_KAFKA_BROKER']);
});

test('the docs and the deployment files name every setting, and no other', () => {
  const read = (folder) =>
    fs
      .readdirSync(path.join(ROOT, folder), { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => fs.readFileSync(path.join(entry.parentPath, entry.name), 'utf8'));
  const named = (texts) => new Set(texts.join('\n').match(/MAILTRAIL_[A-Z_]+/g));
  const others = ['README.md', 'docker-compose.yml'].map((file) =>
    fs.readFileSync(path.join(ROOT, file), 'utf8'),
  );

  expect(named(read('docs'))).toEqual(new Set(SETTING_VARIABLES));
  expect(SETTING_VARIABLES).toEqual(
    expect.arrayContaining([...named([...read('deploy'), ...others])]),
  );
});
