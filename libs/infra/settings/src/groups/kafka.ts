import { z } from 'zod';
import { setting } from '../setting';
import { filePath, hostAndPort, listOf, matching, retention, wholeNumber } from '../values';

const COMPRESSIONS = ['none', 'gzip', 'snappy', 'lz4'] as const;
export const TOPIC_NAME = /^[\w.-]{1,200}$/;
const SASL_MECHANISMS = ['plain', 'scram-sha-256', 'scram-sha-512'] as const;

export const kafka = {
  title: 'Kafka',
  introduction:
    'See [Cluster](cluster.md). The partitions, replicas and retention apply only to topics that Mailtrail creates.',
  settings: {
    kafkaBrokers: setting(listOf(hostAndPort).optional(), {
      meaning: 'The Kafka brokers.',
      unset: 'the stream is kept in PostgreSQL',
    }),
    kafkaTls: setting(
      z.stringbool('expected true or false').describe('`true` or `false`').optional(),
      {
        meaning: 'Whether to connect with TLS.',
        unset: 'on if any of the next three files is set',
      },
    ),
    kafkaCaFile: setting(filePath.optional(), {
      meaning: 'The certificate authorities to trust, in PEM form.',
      unset: 'those that Node trusts',
    }),
    kafkaCertFile: setting(filePath.optional(), {
      meaning: 'A client certificate, in PEM form.',
      unset: 'none',
    }),
    kafkaKeyFile: setting(filePath.optional(), {
      meaning: 'The unencrypted key of the client certificate, in PEM form.',
      unset: 'none',
    }),
    kafkaSasl: setting(
      z
        .string()
        .toLowerCase()
        .pipe(z.enum(SASL_MECHANISMS, `expected one of ${SASL_MECHANISMS.join(', ')}`))
        .describe(`one of ${SASL_MECHANISMS.join(', ')}`)
        .optional(),
      {
        meaning:
          'The SASL mechanism to log in with. Without TLS, `plain` sends the password unencrypted.',
        unset: 'no login',
      },
    ),
    kafkaUsername: setting(z.string().describe('any text').optional(), {
      meaning: 'The user name for SASL.',
      unset: 'none',
    }),
    kafkaPassword: setting(z.string().describe('any text').optional(), {
      meaning: 'The password for SASL.',
      unset: 'none',
    }),
    kafkaPartitions: setting(wholeNumber(1, 10_000).prefault('6'), {
      meaning: 'The partitions of a topic. No more copies of a consumer than this get work.',
    }),
    kafkaReplicas: setting(wholeNumber(1, 100).optional(), {
      meaning:
        'The replication factor. `min.insync.replicas` is half of it, rounded up. If it is set, a service waits for that many brokers.',
      unset: '3, or the number of brokers that are up if that is fewer',
    }),
    kafkaRetention: setting(retention.prefault('7d'), {
      meaning:
        'How long a topic keeps its records, and so the longest that a consumer may be down. `dead-letters` keeps them for at least 30 days.',
    }),
    kafkaCompression: setting(
      z
        .enum(COMPRESSIONS, `expected one of ${COMPRESSIONS.join(', ')}`)
        .describe(`one of ${COMPRESSIONS.join(', ')}`)
        .prefault('none'),
      {
        meaning:
          'How Mailtrail compresses what it publishes. It reads all of these and zstd. For zstd, set `compression.type` on the topic, and the broker compresses.',
      },
    ),
    topicPrefix: setting(matching(TOPIC_NAME, 'letters, digits, ".", "_" or "-"').default(''), {
      meaning: "Goes before the names of Mailtrail's topics and consumer groups.",
      unset: 'none',
    }),
  },
};
