import type { BuiltInRule } from '../rule';

/** Checks on who is sending: the domain's own records, and the sending host's name. */
export const authentication: BuiltInRule[] = [
  {
    name: 'domain-authentication',
    class: 50,
    evidence: 'statement',
    phrases: [
      '(spf|dkim|dmarc|domainkeys|adsp|sender policy framework)',
      'unauthenticated (email|mail|message|messages|sender|senders)',
      '(sender|message|mail|email) is (unauthenticated|not authenticated)',
      'authentication (checks|check|information|level|results|requirements)',
      '(spoofing|spoofed|forgery|impersonation|antispoofing)',
      'forged (sender|from|header|headers|helo|hostname|address|mail|email|name)',
      'not (allowed|authorized|authorised|permitted) to send [mail|email] (from|for|as|on behalf)',
    ],
  },
  {
    name: 'reverse-dns',
    class: 50,
    evidence: 'statement',
    phrases: [
      '(ptr|rdns|fcrdns|revdns)',
      'reverse (dns|lookup|hostname|host name|name|mapping|record|resolution|ip|map)',
      '(can not|could not|unable to) (find|resolve|verify) your (hostname|host name|ip|name)',
      '(ip name|client) lookup failed',
      '(mismatches|does not match) [the] [client|sending] ip',
      '(unverifiable|unverifyable|unverified|unresolvable|unresolved) [sending] (ip|ips|client|hostname)',
      '(client|client host|your host|your hostname|sending host|remote host|ip address|your ip) [name] [is|was] (unknown|not found|does not exist|invalid|not valid|not listed|does not resolve)',
      '(host|from) unknown <ip>',
      'unknown client',
      'dns (entry|record|name) for (your|the sending|<ip>)',
    ],
  },
  {
    name: 'helo-refused',
    class: 50,
    evidence: 'statement',
    phrases: [
      '(helo|ehlo) [command|argument|name|hostname|domain|string|host] [is] (rejected|invalid|refused|denied|required|mismatch|must|does not|not found|not valid|unknown)',
      '(invalid|bad|illegal|incorrect|fake|bogus|rejected) (helo|ehlo)',
      'my name was rejected',
      'need fully qualified hostname',
    ],
  },
  {
    name: 'encryption-required',
    class: 50,
    evidence: 'statement',
    phrases: [
      'must issue a starttls',
      '(tls|starttls|encryption|ssl) [connection|session] [is] (required|needed|mandatory)',
      '(requires|require|must use|does not use|did not use|not sent over|without) [a] (tls|starttls|encryption)',
    ],
    // With no reply code, it is the sending server that insists on TLS.
    codes: ['4xx', '5xx'],
  },
];
