import { EMAIL_EVENT_TYPES, newId } from '@mailtrail/events';
import { observer } from '@mailtrail/testing';
import fc from 'fast-check';
import { addObservation, startStory } from './message-story';
import { recipientState } from './recipient-state';
import { timeline } from './timeline';

const see = observer(newId('ws'));

function fold(observations) {
  const story = startStory(observations[0]);
  for (const observation of observations) addObservation(story, observation);
  const [{ facts, events: seen }] = story.recipients.values();
  const events = timeline(seen);
  const types = events.map(({ type }) => type.replace('email.', ''));
  return { message: story.facts, facts, events, types, ...recipientState(events) };
}

/** Each word is an event, one second after the one before. */
const given = (words) =>
  fold(words.split(' ').map((word, index) => see(`email.${word}`, { after: index + 1 })));

test.each([
  ['accepted', 'accepted'],
  ['processed', 'processed'],
  ['deferred processed', 'deferred'],
  ['deferred delivered deferred', 'delivered'],
  ['deferred bounced', 'bounced'],
  ['bounced delivered', 'bounced'],
  ['rejected delivered', 'rejected'],
  ['delivered complained', 'complained'],
  ['delivered out_of_band_bounce opened clicked unsubscribed list_unsubscribed', 'delivered'],
])('%s leaves a recipient %s', (words, status) => {
  expect(given(words).status).toBe(status);
});

test('a late delivery does not undo a complaint', () => {
  expect(given('complained delivered').status).toBe('complained');
});

test('a bounce after the delivery is out of band', () => {
  expect(given('delivered bounced')).toMatchObject({
    types: ['accepted', 'processed', 'delivered', 'out_of_band_bounce'],
    status: 'delivered',
    bounce_type: null,
  });
});

test('a stream starts with accepted, and has processed unless it was rejected first', () => {
  expect(given('opened').types).toEqual(['accepted', 'processed', 'opened']);
  expect(given('rejected').types).toEqual(['accepted', 'rejected']);
});

test('events with one timestamp are in lifecycle order', () => {
  const { types } = fold(
    ['opened', 'delivered', 'deferred'].map((word) => see(`email.${word}`, { after: 0 })),
  );

  expect(types).toEqual(['accepted', 'processed', 'deferred', 'delivered', 'opened']);
});

test('one address in two spellings is one recipient, and a plus tag makes another', () => {
  const story = startStory(see('email.accepted'));

  for (const recipient of [
    'Ann@Bücher.example',
    'ann@xn--bcher-kva.example',
    'ann+news@bücher.example',
  ]) {
    addObservation(story, see('email.opened', { recipient }));
  }

  expect(story.recipients.size).toBe(2);
});

test('shuffled and repeated observations give the same state', () => {
  const observation = fc
    .record({
      type: fc.constantFrom(...EMAIL_EVENT_TYPES),
      after: fc.nat(5),
      recipient: fc.constantFrom('ann@example.com', 'Ann@Example.com'),
      detail: fc.record({ bounce_type: fc.constantFrom('hard', 'soft'), bounce_code: fc.string() }),
      facts: fc.record(
        {
          subject: fc.string(),
          labels: fc.record(
            { campaign_id: fc.string(), ip_pool: fc.string() },
            { requiredKeys: [] },
          ),
          accepted_at: fc.constantFrom('2026-06-10T13:59:00.000Z', '2026-06-10T14:00:00.000Z'),
          queue_ids: fc.subarray(['A', 'B', 'C']),
          tags: fc.subarray([
            { name: 'a', value: '1' },
            { name: 'b', value: '2' },
          ]),
        },
        { requiredKeys: [] },
      ),
    })
    .map(({ type, facts, ...sighting }) => {
      const seen = see(type, sighting);
      return { ...seen, message: { ...seen.message, ...facts } };
    });
  const withReplay = fc.array(observation, { minLength: 1 }).chain((once) =>
    fc.tuple(
      fc.constant(once),
      fc
        .subarray(once)
        .chain((again) =>
          fc.shuffledSubarray([...once, ...again], { minLength: once.length + again.length }),
        ),
    ),
  );

  fc.assert(
    fc.property(withReplay, ([once, replayed]) => {
      expect(fold(replayed)).toEqual(fold(once));
    }),
    { numRuns: 300 },
  );
});
