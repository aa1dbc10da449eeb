/** `main.cf` parameters by name. */
export type Parameters = Record<string, string>;

/** Where a server of the test's own listens. */
export interface Loopback {
  address: `127.${string}`;
  port: number;
}

/** Every address is relayed to one loopback port, with no DNS, so no mail can leave the machine. */
export function mainCf(folder: string, next: Loopback, extra: Parameters): string {
  const parameters: Parameters = {
    compatibility_level: '3.6',
    myhostname: 'mail.example.org',
    queue_directory: `${folder}/queue`,
    data_directory: `${folder}/data`,
    maillog_file: `${folder}/mail.log`,
    maillog_file_prefixes: folder,
    import_environment: 'MAIL_CONFIG MAIL_LOGTAG TZ=UTC LANG=C',
    alias_maps: '',
    alias_database: '',
    mynetworks: '127.0.0.0/8',
    smtpd_peername_lookup: 'no',
    in_flow_delay: '0',
    ...extra,
    inet_interfaces: '127.0.0.1',
    inet_protocols: 'ipv4',
    mydestination: '',
    relayhost: `[${next.address}]:${next.port}`,
    smtp_dns_support_level: 'disabled',
  };
  return Object.entries(parameters)
    .map(([name, value]) => `${name} = ${value}\n`)
    .join('');
}

/** The daemons of a relay, with no chroot and no local delivery. */
export function masterCf({ address, port }: Loopback): string {
  return `${address}:${port} inet n - n - - smtpd
pickup   unix       n - n 60  1 pickup
cleanup  unix       n - n -   0 cleanup
qmgr     unix       n - n 300 1 qmgr
rewrite  unix       - - n -   - trivial-rewrite
bounce   unix       - - n -   0 bounce
defer    unix       - - n -   0 bounce
trace    unix       - - n -   0 bounce
flush    unix       n - n -   0 flush
proxymap unix       - - n -   - proxymap
smtp     unix       - - n -   - smtp
relay    unix       - - n -   - smtp
error    unix       - - n -   - error
retry    unix       - - n -   - error
anvil    unix       - - n -   1 anvil
scache   unix       - - n -   1 scache
postlog  unix-dgram n - n -   1 postlogd
`;
}
