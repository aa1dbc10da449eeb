import { z } from 'zod';

const TLS_MODES = ['required', 'optional', 'unverified', 'off'] as const;
const LOOPBACK = /^(?:localhost|127(?:\.\d+){3}|::1)$/;

export interface MailServer {
  host: string;
  port: number;
  /** TLS from the first byte, and not by STARTTLS. */
  isImplicitTls: boolean;
  tls: (typeof TLS_MODES)[number];
  login?: { user: string; pass: string };
}

interface Ports {
  implicitTls: number;
  withLogin: number;
  open: number;
}

export const smtpUrl = serverUrl('smtp', { implicitTls: 465, withLogin: 587, open: 25 });
export const imapUrl = serverUrl('imap', { implicitTls: 993, withLogin: 143, open: 143 });

/** `scheme[s]://user:password@host:port?tls=MODE`. No complaint repeats any part of it. */
function serverUrl(scheme: string, ports: Ports): z.ZodType<MailServer, string> {
  return z.string().transform((text, context): MailServer => {
    const refuse = (message: string): never => {
      context.addIssue({ code: 'custom', message });
      return z.NEVER;
    };
    const url = URL.canParse(text) ? new URL(text) : undefined;
    if (
      !url?.hostname ||
      ![`${scheme}:`, `${scheme}s:`].includes(url.protocol) ||
      url.pathname.length > 1 ||
      url.hash
    ) {
      return refuse(
        `expected ${scheme}://host:port or ${scheme}s://host:port, with any login percent-encoded`,
      );
    }
    const [user, pass] = [decode(url.username), decode(url.password)];
    if (user === undefined || pass === undefined) return refuse('write a % in the login as %25');

    const isImplicitTls = url.protocol === `${scheme}s:`;
    const chosen = TLS_MODES.find((mode) => url.search === `?tls=${mode}`);
    if (url.search && !chosen) return refuse(`its only option is ?tls=${TLS_MODES.join('|')}`);
    if (isImplicitTls && chosen === 'off') return refuse(`${scheme}s:// cannot have tls=off`);

    const host = url.hostname.replace(/[[\]]/g, '');
    // A password never crosses a network in the clear unless the URL says that it may.
    const usual = user ? 'required' : 'optional';
    return {
      host,
      port:
        Number(url.port) ||
        (isImplicitTls ? ports.implicitTls : user ? ports.withLogin : ports.open),
      isImplicitTls,
      tls: chosen ?? (isImplicitTls ? 'required' : LOOPBACK.test(host) ? 'off' : usual),
      login: user ? { user, pass } : undefined,
    };
  });
}

function decode(text: string): string | undefined {
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
}
