// Writes Postfix log lines for a test, a few words each.

export interface Said {
  /** Seconds after noon on 10 June. */
  at?: number;
  host?: string;
}

export function syslog(tag: string, message: string, { at = 0, host = 'mx' }: Said = {}): string {
  const time = new Date(Date.UTC(2026, 5, 10, 12) + at * 1000).toISOString();
  return `Jun ${time.slice(8, 10)} ${time.slice(11, 19)} ${host} ${tag}[100]: ${message}`;
}

export interface Submission extends Said {
  messageId?: string;
  from?: string;
  client?: string;
  size?: number;
  service?: string;
  instance?: string;
  login?: string;
  /** As a header check logs them, with `?` for a line break. They are cut as Postfix cuts them. */
  headers?: string[];
}

/** The lines with which a message enters the queue. */
export function submitted(id: string, submission: Submission = {}): string[] {
  const {
    messageId = `${id}@shop.example`,
    from = 'news@shop.example',
    client = 'app.shop.example[192.0.2.10]',
    size = 1000,
    service = 'smtpd',
    instance = 'postfix',
    login,
    headers = [],
  } = submission;
  const sasl = login ? `, sasl_method=PLAIN, sasl_username=${login}` : '';
  const envelope = `from ${client}; from=<${from}> to=<ann@example.com> proto=ESMTP helo=<app>`;
  return [
    syslog(`${instance}/${service}`, `${id}: client=${client}${sasl}`, submission),
    ...headers.map((header) => {
      const logged = Buffer.from(header)
        .subarray(0, 200)
        .toString()
        .replace(/\uFFFD$/, '?');
      return syslog(`${instance}/cleanup`, `${id}: info: header ${logged} ${envelope}`, submission);
    }),
    syslog(`${instance}/cleanup`, `${id}: message-id=<${messageId}>`, submission),
    syslog(
      `${instance}/qmgr`,
      `${id}: from=<${from}>, size=${size}, nrcpt=1 (queue active)`,
      submission,
    ),
  ];
}

/** The same for the copy that a content filter hands back. */
export function reinjected(id: string, original: string, submission: Submission = {}): string[] {
  const messageId = `${original}@shop.example`;
  return submitted(id, { messageId, client: 'localhost[127.0.0.1]', size: 1400, ...submission });
}

export interface Try extends Said {
  tag?: string;
  relay?: string;
  text?: string;
  origTo?: string;
  delay?: number;
}

const MX = 'mx.example.com[198.51.100.7]';
const said = (reply: string): string => `host ${MX} said: ${reply} (in reply to RCPT TO command)`;

const attempt =
  (status: string, dsn: string, usualText: string) =>
  (id: string, to: string, options: Try = {}): string => {
    const {
      tag = 'postfix/smtp',
      relay = `${MX}:25`,
      text = usualText,
      origTo,
      delay = 0.5,
    } = options;
    const recipient = `to=<${to}>${origTo ? `, orig_to=<${origTo}>` : ''}`;
    const fields = `relay=${relay}, delay=${delay}, delays=0/0/0/0, dsn=${dsn}`;
    return syslog(tag, `${id}: ${recipient}, ${fields}, status=${status} (${text})`, options);
  };

export const sent = attempt('sent', '2.0.0', '250 2.0.0 OK');
export const deferred = attempt('deferred', '4.2.2', said('452 4.2.2 Mailbox full'));
export const bounced = attempt('bounced', '5.1.1', said('550 5.1.1 User unknown'));

export function handedToFilter(id: string, to: string, nextId: string, options: Try = {}): string {
  const text = `250 2.0.0 Ok: queued as ${nextId}`;
  return sent(id, to, { relay: '127.0.0.1[127.0.0.1]:10024', text, ...options });
}

export function removed(id: string, options?: Said): string {
  return syslog('postfix/qmgr', `${id}: removed`, options);
}

export function expired(id: string, options?: Said): string {
  return syslog(
    'postfix/qmgr',
    `${id}: from=<news@shop.example>, status=expired, returned to sender`,
    options,
  );
}
