import { createPrivateKey, X509Certificate } from 'node:crypto';
import { InputError, TOPICS } from '@mailtrail/events';
import { readNamedFile } from './read-named-file';
import type { Settings } from './settings';

interface Tls {
  ca?: string;
  cert?: string;
  key?: string;
}

interface Sasl {
  mechanism: NonNullable<Settings['kafkaSasl']>;
  username: string;
  password: string;
}

export interface KafkaOptions {
  brokers: string[];
  /** In PEM. */
  tls?: Tls;
  sasl?: Sasl;
  prefix: string;
  /** Created if they are missing, as the other fields say. */
  topics: string[];
  partitions: number;
  /** By default three, or as many as there are brokers. */
  replicas?: number;
  /** In milliseconds. */
  retention: number;
  compression?: Settings['kafkaCompression'];
}

/** How to reach Kafka, with the files read and checked. Gives nothing if the stream is embedded. */
export function loadKafkaOptions(settings: Settings): KafkaOptions | undefined {
  if (!settings.kafkaBrokers) return undefined;
  const rawTopics = settings.rawTopics.map(({ topic }) => topic);
  return {
    brokers: settings.kafkaBrokers,
    tls: loadTls(settings),
    sasl: loadSasl(settings),
    prefix: settings.topicPrefix,
    topics: [...new Set([...Object.values(TOPICS), ...rawTopics])],
    partitions: settings.kafkaPartitions,
    replicas: settings.kafkaReplicas,
    retention: settings.kafkaRetention,
    compression: settings.kafkaCompression,
  };
}

function loadSasl(settings: Settings): Sasl | undefined {
  const { kafkaSasl: mechanism, kafkaUsername: username, kafkaPassword: password } = settings;
  if (mechanism && username && password) return { mechanism, username, password };
  if (!(mechanism ?? username ?? password)) return undefined;
  const missing = Object.entries({ SASL: mechanism, USERNAME: username, PASSWORD: password })
    .filter(([, value]) => !value)
    .map(([name]) => `MAILTRAIL_KAFKA_${name}`);
  throw new InputError(`a login to Kafka also needs ${missing.join(' and ')}`);
}

function loadTls({
  kafkaTls,
  kafkaCaFile,
  kafkaCertFile,
  kafkaKeyFile,
}: Settings): Tls | undefined {
  if (!(kafkaCaFile ?? kafkaCertFile ?? kafkaKeyFile)) return kafkaTls ? {} : undefined;
  if (kafkaTls === false) {
    throw new InputError('MAILTRAIL_KAFKA_TLS is false, but a certificate or key file is set');
  }
  if (!kafkaCertFile !== !kafkaKeyFile) {
    throw new InputError('MAILTRAIL_KAFKA_CERT_FILE and MAILTRAIL_KAFKA_KEY_FILE go together');
  }

  const certificate = (pem: string): X509Certificate => new X509Certificate(pem);
  const ca = readPem(kafkaCaFile, 'CA', 'certificate', certificate);
  const cert = readPem(kafkaCertFile, 'CERT', 'certificate', certificate);
  const key = readPem(kafkaKeyFile, 'KEY', 'unencrypted private key', createPrivateKey);
  if (cert && key && !cert.parsed.checkPrivateKey(key.parsed)) {
    throw new InputError('MAILTRAIL_KAFKA_KEY_FILE is not the key of MAILTRAIL_KAFKA_CERT_FILE');
  }
  return { ca: ca?.text, cert: cert?.text, key: key?.text };
}

function readPem<T>(
  file: string | undefined,
  name: string,
  expected: string,
  parse: (pem: string) => T,
): { text: string; parsed: T } | undefined {
  if (!file) return undefined;
  const variable = `MAILTRAIL_KAFKA_${name}_FILE`;
  // The PEM itself in place of its path would otherwise show in the error, and may be a key.
  if (file.includes('-----')) throw new InputError(`${variable}: expected the path of a file`);
  const text = readNamedFile(file, variable);
  try {
    return { text, parsed: parse(text) };
  } catch {
    throw new InputError(`${file} (${variable}) holds no ${expected} in PEM form`);
  }
}
