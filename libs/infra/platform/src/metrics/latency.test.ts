import { rawTimeOf, startTiming } from './latency';

test('a batch from several partitions is timed from its oldest record, wherever that stands', () => {
  const raw = [3000, 1000, 2000].map((timestamp) => ({ record: { timestamp, headers: {} } }));

  const [marked, unmarked] = startTiming(raw, [{ headers: {} }, { headers: {} }]);

  expect([rawTimeOf(marked), rawTimeOf(unmarked)]).toEqual([1000, undefined]);
});
