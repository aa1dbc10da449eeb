// A message is its key and the time at which it was queued, since senders reuse keys. Not every
// record has that time, so the times seen under a key are remembered.
import { hash } from 'node:crypto';
import { addressKey } from '@mailtrail/events';
import type { ReadContext } from '../format';
import type { ServerRecord, ServerReport } from '../records/server-record';
import type { WorkingState } from '../working-state';
import type { AccountingRow } from './read-row';
import type { UndatedStep } from './translate';

export interface Undated extends Pick<AccountingRow, 'loggedAt' | 'queuedAt'> {
  record: UndatedStep | Omit<ServerReport, 'at'>;
  /** The time of the file or the call, for a record that has none. */
  reference: number;
}

const MAX_STARTS = 8;
/** A receipt is logged a moment after the message is queued. */
const SAME_MOMENT = 2000;

export async function prepareDates(
  all: Undated[],
  { state }: ReadContext,
): Promise<(undated: Undated) => ServerRecord> {
  await state.load(all.flatMap(keysOf));
  return (undated) => {
    const { record, loggedAt, queuedAt } = undated;
    if (record.kind === 'report') return { ...record, at: loggedAt ?? startOf(undated, state) };
    const acceptedAt = startOf(undated, state);
    return { ...record, acceptedAt, at: Math.max(acceptedAt, loggedAt ?? queuedAt ?? 0) };
  };
}

function statedStart({ record, loggedAt, queuedAt }: Undated): number | undefined {
  return queuedAt ?? (record.kind === 'step' && record.stage === 'received' ? loggedAt : undefined);
}

/** This recipient's key and, if the record does not say when it was queued, its message's. */
function keysOf(undated: Undated): string[] {
  const { record } = undated;
  const keyOf = (text: string): string => `powermta ${hash('sha1', text, 'base64')}`;
  if (record.kind === 'report') return undated.loggedAt === undefined ? [keyOf(record.key)] : [];
  const own = keyOf(`${record.messageKey} ${addressKey(record.recipients.join())}`);
  return statedStart(undated) === undefined ? [own, keyOf(record.messageKey)] : [own];
}

interface Start {
  at: number;
  /** When its recipient was delivered or bounced. */
  endedAt?: number;
}

function startOf(undated: Undated, state: WorkingState): number {
  const { record, loggedAt, reference } = undated;
  const [ownKey = '', messageKey] = keysOf(undated);
  const starts = (state.get(ownKey) as Start[] | undefined) ?? [];
  const stated = statedStart(undated);
  const known = starts.find(({ at, endedAt = Infinity }) =>
    stated === undefined
      ? loggedAt === undefined || (at <= loggedAt && loggedAt <= endedAt)
      : Math.abs(at - stated) <= SAME_MOMENT,
  );

  // A recipient's first stay is with the message's other recipients. A later one is another send.
  const shared = messageKey && starts.length === 0 ? state.get(messageKey) : undefined;
  const now = loggedAt ?? Math.floor(reference);
  const start = known ?? { at: stated ?? Math.min(now, (shared as number | undefined) ?? now) };
  if (messageKey && state.get(messageKey) === undefined) state.set(messageKey, start.at, true);

  const isOpen = record.kind === 'step' && ['received', 'deferred'].includes(record.stage);
  if (!isOpen) start.endedAt ??= loggedAt;
  const all = known ? starts : [start, ...starts].sort((a, b) => b.at - a.at).slice(0, MAX_STARTS);
  state.set(ownKey, all, !isOpen);
  return start.at;
}
