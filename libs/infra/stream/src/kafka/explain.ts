import { messageOf } from '@mailtrail/events';

export interface Explanation {
  message: string;
  /** Waiting will not help: a setting must change, here or on the broker. */
  isRefusal: boolean;
  /** The error, if it comes from a bug of ours, and not from a broker or a connection. */
  bug?: Error;
}

const LOGIN = 'check MAILTRAIL_KAFKA_USERNAME and MAILTRAIL_KAFKA_PASSWORD';
const RIGHTS = 'grant the user its rights, which docs/operate/cluster.md lists';

/** Each pattern is tried on an error's code, type and message. The first to match decides. */
const REFUSALS: [pattern: RegExp, what: string, remedy: string][] = [
  [/ILLEGAL_SASL_STATE/, 'the broker expects no login', 'unset MAILTRAIL_KAFKA_SASL'],
  [
    /UNSUPPORTED_SASL_MECHANISM|mechanism is not supported/,
    'the broker does not offer this SASL mechanism',
    'check MAILTRAIL_KAFKA_SASL',
  ],
  // kafkajs says "authentication failed" of a lost connection too. With a capital, it is the broker.
  [/SASL_AUTHENTICATION_FAILED|Authentication failed/, 'the broker refused the login', LOGIN],
  [
    /ALERT_(?:\w*CERTIFICATE|UNKNOWN_CA)/,
    'the broker wants a client certificate that it trusts',
    'check MAILTRAIL_KAFKA_CERT_FILE',
  ],
  [
    /ERR_TLS_CERT_ALTNAME_INVALID/,
    "the broker's certificate is for another name",
    'check MAILTRAIL_KAFKA_BROKERS and what the brokers advertise',
  ],
  [
    /CERT_HAS_EXPIRED|CERT_NOT_YET_VALID/,
    "the broker's certificate is out of date",
    'renew it, or check the clock',
  ],
  [
    /SELF_SIGNED_CERT|UNABLE_TO_(?:VERIFY|GET_ISSUER)|CERT_(?:UNTRUSTED|SIGNATURE_FAILURE)|INVALID_CA/,
    "the broker's certificate is not trusted",
    'name its authority in MAILTRAIL_KAFKA_CA_FILE',
  ],
  [
    /KafkaJSCreateTopicError.*TOPIC_AUTHORIZATION_FAILED/,
    'a topic is missing or hidden, and may not be created',
    `create it, or ${RIGHTS}`,
  ],
  [/_AUTHORIZATION_FAILED/, 'the broker denied access', RIGHTS],
];

/** These may pass, as when brokers are still starting, but may as well come from a setting. */
const DOUBTS: typeof REFUSALS = [
  [
    /INVALID_REPLICATION_FACTOR/,
    'too few brokers are up to create a topic',
    'check MAILTRAIL_KAFKA_REPLICAS',
  ],
  [
    /Closed connection|before secure TLS connection|ERR_SSL_/,
    'the broker closed the connection',
    'if it is up, check MAILTRAIL_KAFKA_TLS and MAILTRAIL_KAFKA_SASL',
  ],
];

type Wrapped = Partial<AggregateError> & { code?: unknown; type?: unknown; topic?: string };

/** Says what went wrong in an operator's terms. kafkajs buries that under its own errors. */
export function explain(error: unknown): Explanation {
  const causes = causesOf(error as Wrapped | undefined);
  for (const rule of [...REFUSALS, ...DOUBTS]) {
    const [pattern, what, remedy] = rule;
    const matching = causes.filter(({ name, code, type, message }) =>
      pattern.test([name, code, type, message].join(' ')),
    );
    if (matching.length === 0) continue;
    const topics = matching.flatMap(({ topic }) => topic ?? []).join(', ');
    const message = `${what}${topics && ` (${topics})`}; ${remedy}`;
    return { message, isRefusal: REFUSALS.includes(rule) };
  }
  const bug = causes.find(isOwnBug);
  return {
    message: messageOf(causes.at(-1) ?? error),
    isRefusal: false,
    bug: bug as Error | undefined,
  };
}

export function isKafkaFailure(error: unknown): boolean {
  return error instanceof Error && error.name.startsWith('KafkaJS');
}

/** One that is thrown inside kafkajs may be how it meets a broker that is not ready. */
function isOwnBug({ name, stack = '' }: Wrapped): boolean {
  const [place = ''] = /^\s+at .*/m.exec(stack) ?? [];
  return (name === 'TypeError' || name === 'ReferenceError') && !/[\\/]kafkajs[\\/]/.test(place);
}

function causesOf(error: Wrapped | undefined): Wrapped[] {
  if (!error) return [];
  const within = (error.errors ?? [error.cause]) as (Wrapped | undefined)[];
  return [error, ...within.flatMap(causesOf)];
}
