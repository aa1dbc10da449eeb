import fc from 'fast-check';
import { mergeRuns, NO_RUN, runOf } from './soft-bounce-run';

const history = fc
  .array(
    fc.record({
      isDelivery: fc.nat(5).map((n) => n === 0),
      minute: fc.nat(59),
      message: fc.nat(70),
    }),
    { maxLength: 90, size: 'max' },
  )
  .map((steps) =>
    steps.map(({ isDelivery, minute, message }, index) => ({
      id: `ev_${index}`,
      type: isDelivery ? 'email.delivered' : 'email.bounced',
      occurred_at: new Date(minute * 60_000).toISOString(),
      email_id: `em_${message}`,
      recipient_id: `er_${message}`,
    })),
  );
const runAfter = (events) => events.map(runOf).reduce(mergeRuns, NO_RUN);

test('a run is the messages that have bounced since the last delivery', () => {
  fc.assert(
    fc.property(history, (events) => {
      const deliveries = events.filter(({ type }) => type === 'email.delivered');
      const since = events.filter((event) =>
        deliveries.every((d) => d.occurred_at < event.occurred_at),
      );

      expect(
        runAfter(events)
          .bounces.map(({ email_id }) => email_id)
          .sort(),
      ).toEqual([...new Set(since.map(({ email_id }) => email_id))].sort());
    }),
  );
});

test('neither order nor repeats change a run', () => {
  const arrivals = history.chain((events) =>
    fc.tuple(
      fc.constant(events),
      fc.shuffledSubarray([...events, ...events], { minLength: 2 * events.length }),
    ),
  );
  fc.assert(
    fc.property(
      arrivals,
      ([events, jumbled]) => void expect(runAfter(jumbled)).toEqual(runAfter(events)),
    ),
  );
});
