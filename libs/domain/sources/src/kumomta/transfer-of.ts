import { labelOf } from '../records/header-values';
import type { Step } from '../records/server-record';
import type { KumoRecord } from './log-record';

/** A message waits for its transfer in a queue whose name is the other node's URL and then this. */
const TRANSFER_QUEUE = '.xfer.kumomta.internal';
const NEW_ID = /^new id is ([\w-]{1,128})$/;

export function awaitsTransfer({ queue }: KumoRecord): boolean {
  return queue?.endsWith(TRANSFER_QUEUE) ?? false;
}

/** Where an `XferOut` went. The other node's id for it is given as KumoMTA gives one over SMTP. */
export function transferOf(record: KumoRecord): Partial<Pick<Step, 'reply' | 'route'>> {
  const id = NEW_ID.exec(record.response.content ?? '')?.[1];
  const url = awaitsTransfer(record) ? (record.queue?.slice(0, -TRANSFER_QUEUE.length) ?? '') : '';
  const host = URL.canParse(url) ? new URL(url).hostname.replace(/^\[|\]$/g, '') : undefined;
  const route = { remote_host: labelOf(host) };
  return id ? { route, reply: { text: `250 transferred, ids=${id}` } } : { route };
}
