// Looks at records without joining a group.
import type { Brokers } from './brokers';
import type { Place } from './wire/fetch';
import type { FetchedMessage } from './wire/read-batch';

/** However little is asked for, a broker sends one whole batch. */
const ONE_BATCH = 1;

/** The next records that a consumer would be given. */
export async function peek(
  brokers: Brokers,
  place: Place,
  firstBytes?: number,
): Promise<FetchedMessage[]> {
  const leader = (await brokers.describeOne(place.topic)).leaders.get(place.partition);
  if (leader === undefined) return [];
  for (let { offset } = place, bytes = firstBytes; ; bytes = undefined) {
    const [fetched] = await brokers.fetch(leader, [{ ...place, offset }], { wait: 0, bytes });
    if (!fetched || fetched.next === offset) return [];
    if (fetched.messages.length > 0) return fetched.messages;
    offset = fetched.next;
  }
}

/** The time of the next record that a consumer would be given, if it has one. */
export async function peekTime(brokers: Brokers, place: Place): Promise<number | undefined> {
  const [record] = await peek(brokers, place, ONE_BATCH);
  return record && record.timestamp > 0 ? record.timestamp : undefined;
}
