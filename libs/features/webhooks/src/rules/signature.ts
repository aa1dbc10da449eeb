import { createHmac } from 'node:crypto';

export const SECRET_PREFIX = 'whsec_';

/** The three headers of Standard Webhooks, with one signature for each secret. */
export function signedHeaders(
  { id, body }: { id: string; body: string },
  secrets: string[],
  now: number,
): Record<string, string> {
  const timestamp = String(Math.floor(now / 1000));
  const signatures = secrets.map((secret) => {
    const key = Buffer.from(secret.slice(SECRET_PREFIX.length), 'base64');
    return `v1,${createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64')}`;
  });
  return {
    'webhook-id': id,
    'webhook-timestamp': timestamp,
    'webhook-signature': signatures.join(' '),
  };
}
