import fs from 'node:fs';
import { removeFolder, temporaryFolder, writeCertificate } from '@mailtrail/testing';
import { loadKafkaOptions } from './load-kafka-options';
import { loadSettings } from './settings';

const folder = temporaryFolder();
let one, other;
beforeAll(async () => {
  [one, other] = await Promise.all(['one', 'other'].map((name) => writeCertificate(folder, name)));
});
afterAll(() => removeFolder(folder));

function load(variables) {
  const named = Object.entries({ BROKERS: 'kafka:9092', ...variables });
  return loadKafkaOptions(
    loadSettings(Object.fromEntries(named.map(([name, v]) => [`MAILTRAIL_KAFKA_${name}`, v]))),
  );
}

test('TLS is on if it is asked for or any of its files is named', () => {
  expect(load({}).tls).toBeUndefined();
  expect(load({ TLS: 'true' }).tls).toEqual({});
  expect(load({ CA_FILE: one.cert }).tls).toEqual({ ca: fs.readFileSync(one.cert, 'utf8') });
});

test.each(
  [
    [() => ({ SASL: 'gssapi' }), /KAFKA_SASL: expected one of plain, /],
    [() => ({ PASSWORD: 'secret' }), /needs MAILTRAIL_KAFKA_SASL and MAILTRAIL_KAFKA_USERNAME$/],
    [() => ({ TLS: 'false', CA_FILE: one.cert }), /KAFKA_TLS is false, but/],
    [() => ({ CA_FILE: `${folder}/none` }), /KAFKA_CA_FILE\): no such file/],
    [() => ({ CA_FILE: one.key }), /KAFKA_CA_FILE\) holds no certificate/],
    [() => ({ CERT_FILE: one.cert }), /go together/],
    [() => ({ CERT_FILE: one.cert, KEY_FILE: one.cert }), /holds no unencrypted private key/],
    [() => ({ CERT_FILE: one.cert, KEY_FILE: other.key }), /is not the key of/],
    [
      () => ({ CERT_FILE: one.cert, KEY_FILE: fs.readFileSync(one.key, 'utf8') }),
      /^MAILTRAIL_KAFKA_KEY_FILE: expected the path of a file$/,
    ],
  ].map((pair) => pair.reverse()),
)('settings that cannot work are refused with %s', (message, variables) => {
  expect(() => load(variables())).toThrow(message);
});
