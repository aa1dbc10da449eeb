import type { Report } from '@mailtrail/bounces';
import { claimsOf, clean, type Claim } from './claim';
import { Directory } from './directory';

/** A bounce or a complaint, whether it came as mail or as a server's record of mail. */
export interface ReceivedReport {
  id: string;
  report: Report;
  at: number;
  claims: Claim[];
  /** It came to the bounce address, where anyone can send anything. */
  isUntrusted?: boolean;
  /** Only a server's record has one. It is the same whenever that is read. */
  recordKey?: string;
}

export function receive(arrival: Omit<ReceivedReport, 'claims'>): ReceivedReport {
  return { ...arrival, claims: claimsOf(arrival.report, arrival.id, arrival.at) };
}

export function messageIdOf({ report }: ReceivedReport): string | undefined {
  return clean(report.original.message_id, 998);
}

export function directoryKeyOf(received: ReceivedReport): string {
  const queueId = clean(received.report.original.queue_id, 128);
  return Directory.keyOf(messageIdOf(received), queueId) ?? `listed report ${received.id}`;
}
