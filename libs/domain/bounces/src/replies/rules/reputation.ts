import type { BuiltInRule } from '../rule';

const LIST =
  '(blacklist|blacklists|blocklist|blocklists|denylist|black list|block list|deny list|blocking list|blackhole list)';
const OPERATORS =
  '(spamhaus|spamcop|sorbs|barracudacentral|abusix|uceprotect|invaluement|senderscore|senderbase|spamrats|mailspike|hostkarma|spamrl|backscatterer|abuseat|talosintelligence|junkemailfilter)';
const CLIENT = '(ip|ips|<ip>|client|client host|your host|your server|sending server|network|mta)';

export const reputation: BuiltInRule[] = [
  {
    name: 'listed',
    class: 51,
    evidence: 'statement',
    phrases: [
      LIST,
      OPERATORS,
      '(blacklisted|blocklisted|denylisted|blacklisting|black listed|block listed|blackholed)',
      '(rbl|rbls|dnsbl|dnsbls|dnsrbl|rhsbl|sbl|xbl|pbl|cbl|dbl)',
      '(blocked|rejected|refused|denied) using',
      `${CLIENT} [address] [is|was|has been] [currently] (listed|found) (at|in|on|by)`,
      'is listed (at|on|by)',
      '(delist|delisting|request removal)',
      '(liste noire|lista negra|lista nera|schwarzen liste|sperrliste|zwarte lijst|czarnej liscie)',
      '(черном списке|черный список|黑名单|黑名單|ブラックリスト)',
      '(ip|<ip>|host|server|domain) [address] (listed|is in|is on) [the|a|an|our] <host>',
      '(cloudmark|proofpoint dynamic reputation|barracuda reputation|trend micro ers)',
    ],
  },
  {
    name: 'poor-reputation',
    class: 51,
    evidence: 'statement',
    phrases: [
      '(reputation|reputacion|reputacao|reputazione|репутация)',
      '(user|spam|abuse|recipient) complaints',
      'unusual rate of',
      '(untrusted|suspicious|bad|banned|blocked|invalid|dynamic|residential|dialup|dial up) [sending|source|sender] ip',
      'permanently deferred',
      'traffic not accepted from',
      '(known|identified as|listed as) [a] (spammer|spam source)',
      '(blocked|banned|rejected) (for|due to) abuse',
      '(dynamic|residential|dialup|dial up|dsl) (address|addresses|range|pool|host|hosts|network)',
      '(spam|abuse) (source|sources|activity|originating)',
      '(compromised|botnet|open proxy|zombie|snowshoe)',
      'too many (invalid|unknown|bad|failed|nonexistent) (recipients|users|addresses)',
      '(directory harvest|dictionary attack)',
      // Yahoo's and Outlook.com's own codes
      '(ts01|ts02|ts03|tss01|tss04|tss05|tss09|tss11|s3140|s3150)',
      '(sc|ou|dy) (001|002|003|004)',
    ],
  },
  {
    name: 'client-blocked',
    class: 51,
    evidence: 'statement',
    phrases: [
      `${CLIENT} [address] [is|was|has been|are] [temporarily|permanently|currently] (blocked|banned|blocklisted)`,
      '(ip|<ip>|client|client host|host network|your host|your server) [address] [is|was|has been] (rejected|refused|denied|not allowed|not permitted|not accepted)',
      '(mail|email|messages|connection|connections) from [ip] (<ip>|your ip|this ip) ... (rejected|refused|denied|blocked|not allowed|not accepted)',
      'connections [will] not [be] accepted from',
      'not allowed to connect',
      'ip [source] (bloquee|bloqueada|bloqueado|bloccato|gesperrt|заблокирован)',
      // T-Online
      'ip <ip> a problem occurred',
    ],
  },
  {
    name: 'blocklist-link',
    class: 51,
    evidence: 'hint',
    links: [
      OPERATORS,
      '(dnsbl|rbl|blacklist|blocklist|delist|denyip|ipcheck|reputation|barracudanetworks|cloudmark|mail-abuse)',
    ],
  },
  {
    name: 'banned-sender-code',
    class: 51,
    evidence: 'code',
    codes: ['x.7.28', 'x.7.511', 'x.7.606', 'x.7.650', 'x.7.708'],
  },
];
