import { STATUS_CODES } from 'node:http';
import { messageOf } from '@mailtrail/events';

const CAUSES: [code: RegExp, cause: string][] = [
  [/^(?:ENOTFOUND|ENODATA)$/, 'the host name does not resolve'],
  [/^EAI_/, 'DNS gave no answer for the host name'],
  [/^ECONNREFUSED$/, 'the connection was refused'],
  [/^(?:ECONNRESET|EPIPE)$/, 'the connection was reset'],
  [/^UND_ERR_SOCKET$/, 'the connection was closed before the answer was complete'],
  [/^E(?:HOST|NET)UNREACH$/, 'there is no route to the host'],
  [/^(?:ETIMEDOUT|UND_ERR_CONNECT_TIMEOUT)$/, 'no connection could be made in time'],
  [/^UND_ERR_HEADERS_OVERFLOW$/, 'the headers of the answer are too large'],
  [/^(?:HPE_|HTTPParserError)/, 'the answer is not valid HTTP'],
  [/^CERT_HAS_EXPIRED$/, 'the TLS certificate has expired'],
  [/^ERR_TLS_CERT_ALTNAME_INVALID$/, 'the TLS certificate is for another host name'],
  [/SELF_SIGNED/, 'the TLS certificate is self-signed'],
  [/^UNABLE_TO_/, 'the TLS certificate does not lead to a trusted authority'],
  [/CERT/, 'the TLS certificate is not valid'],
  [/^(?:ERR_SSL_|EPROTO$)/, 'the TLS handshake failed; check that the port speaks HTTPS'],
];

/** Why a request broke off, in words for the receiver's owner. */
export function explainError(error: unknown): string {
  const { code, name } = error as { code?: unknown; name?: string };
  const key = typeof code === 'string' ? code : (name ?? '');
  return CAUSES.find(([pattern]) => pattern.test(key))?.[1] ?? messageOf(error);
}

export function explainStatus(status: number): string {
  const answer = `answered ${status} ${STATUS_CODES[status] ?? ''}`.trimEnd();
  return status >= 300 && status < 400 ? `${answer}; redirects are not followed` : answer;
}
