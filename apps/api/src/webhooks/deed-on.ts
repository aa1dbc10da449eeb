import type { AuditAction, Deed } from '@mailtrail/audit';
import type { Endpoint } from '@mailtrail/webhooks';

export function deedOn(endpoint: Endpoint, action: AuditAction, detail?: object): Deed {
  return { action, subject: withoutQuery(endpoint.url), subject_id: endpoint.id, detail };
}

/** A receiver's token is often in its URL's query. */
export function withoutQuery(url: string): string {
  const { origin, pathname } = new URL(url);
  return origin + pathname;
}
