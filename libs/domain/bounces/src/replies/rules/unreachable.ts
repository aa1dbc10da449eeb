import type { BuiltInRule } from '../rule';

export const unreachable: BuiltInRule[] = [
  {
    name: 'timed-out',
    class: 24,
    evidence: 'hint',
    phrases: ['(timed out|timeout|time out|timedout|etimedout)', 'not responding'],
  },
  {
    name: 'no-connection',
    class: 20,
    evidence: 'hint',
    phrases: [
      'connection [was] (refused|reset|closed|dropped|lost|died|failed|aborted|terminated|error)',
      '(lost|dropped|closed|broken) [the] (connection|pipe)',
      '(unable to|could not|can not|failed to|not able to|requests to) (connect|establish|contact|reach)',
      'no route to host',
      '(network|host|server|destination) [is] (unreachable|not reachable|down)',
      '(econnrefused|econnreset|ehostunreach|socket error|network error)',
      '(tls|ssl|starttls) ... (failed|failure|error|not offered|not available)',
      'certificate ... (expired|failed|not trusted|not verified|mismatch|invalid)',
    ],
  },
  {
    name: 'expired',
    class: 24,
    evidence: 'hint',
    transient: true,
    phrases: [
      '(message|queue|delivery time|retry time|time limit|ttl) [has] expired',
      'in [the] queue [for] too long',
      'retry (timeout|time|limit|count) (exceeded|not reached|reached)',
      '(deliver|delivered|undelivered|failing|undeliverable) ... (for|after|within) ... (seconds|minutes|hour|hours|day|days|retries|attempts|a long time)',
      '(too many|maximum|max) (retries|delivery attempts)',
      'envelope expired',
    ],
  },
  { name: 'expired-code', class: 24, evidence: 'code', codes: ['x.4.7'] },
  { name: 'network-code', class: 20, evidence: 'code', codes: ['x.4.1', 'x.4.2'] },
];
