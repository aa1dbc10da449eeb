import type { StreamRecord } from '../stream';
import type { FetchedMessage } from './wire/read-batch';

export function toRecord(topic: string, partition: number, message: FetchedMessage): StreamRecord {
  const { offset, key, value, headers, unreadable } = message;
  const timestamp = message.timestamp > 0 ? message.timestamp : Date.now();
  return { topic, partition, offset, timestamp, key, value, headers, unreadable };
}
