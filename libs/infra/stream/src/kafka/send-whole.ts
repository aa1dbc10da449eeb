import { setTimeout as sleep } from 'node:timers/promises';
import type { Producer, ProducerRecord } from 'kafkajs';

const PAUSES = [100, 200, 400];

/**
 * Sends all of the records again after a failure that may pass, so the producer must not retry by
 * itself. kafkajs's own retry leaves out each broker that has answered. If a partition has moved to
 * one of those, it drops that partition's records, and reports success.
 */
export async function sendWhole(producer: Producer, records: ProducerRecord): Promise<void> {
  for (const pause of PAUSES) {
    try {
      await producer.send(records);
      return;
    } catch (error) {
      if ((error as Error).name !== 'KafkaJSNumberOfRetriesExceeded') throw error;
      await sleep(pause);
    }
  }
  await producer.send(records);
}
