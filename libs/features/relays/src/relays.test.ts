import { newId, NotFoundError } from '@mailtrail/events';
import { observer, startDatabase } from '@mailtrail/testing';
import { HandOffMarker } from './hand-off-marker';
import { MAX_RELAYS, Relays } from './relays';

let postgres, relays, marker, ours, theirs;
beforeAll(async () => {
  postgres = await startDatabase();
  [relays, marker] = [new Relays(postgres.database), new HandOffMarker(postgres.database)];
});
beforeEach(() => ([ours, theirs] = [newId('ws'), newId('ws')]));
afterAll(() => postgres.stop());

const delivery = (workspaceId, remote_host) => ({
  value: observer(workspaceId)('email.delivered', { detail: { remote_host } }),
});

test('a host that is named several times at once, in any spelling, is one relay', async () => {
  const spellings = ['edge.example', 'EDGE.example.', ' edge.example '];

  const answers = await Promise.all(spellings.map((host) => relays.name(ours, host)));

  expect(new Set(answers.map(({ relay }) => relay.id)).size).toBe(1);
  expect(answers.filter(({ isNew }) => isNew)).toHaveLength(1);
  expect(await relays.hosts(ours)).toEqual(['edge.example']);
});

test('the limit holds against requests at once, and binds neither a repeat nor another workspace', async () => {
  const hosts = Array.from({ length: MAX_RELAYS + 3 }, (_, index) => `edge${index}.example`);

  const answers = await Promise.allSettled(hosts.map((host) => relays.name(ours, host)));

  const named = await relays.hosts(ours);
  expect(named).toHaveLength(MAX_RELAYS);
  expect(answers.flatMap(({ reason }) => reason?.code ?? [])).toEqual(
    Array(3).fill('too_many_relays'),
  );
  expect((await relays.name(ours, named[0])).isNew).toBe(false);
  expect((await relays.name(theirs, named[0])).isNew).toBe(true);
});

test('the list can be narrowed to the relays that fit a host', async () => {
  for (const host of ['edge1.example', 'edge2.example', '*.example']) await relays.name(ours, host);
  const fitting = async (matching) =>
    (await relays.page(ours, { limit: 10, matching })).data.map(({ host }) => host);

  expect(await fitting('Edge1.example')).toEqual(['*.example', 'edge1.example']);
  expect(await fitting('mx.other')).toEqual([]);
});

test("a name marks only its own workspace's deliveries, and only until it is removed", async () => {
  const { relay } = await relays.name(ours, 'edge*.example');
  const batch = [
    delivery(ours, 'edge1.example'),
    delivery(ours, 'mx.example'),
    delivery(theirs, 'edge1.example'),
  ];
  await expect(relays.delete(theirs, relay.id)).rejects.toThrow(NotFoundError);

  const marked = await marker.apply(batch);
  await relays.delete(ours, relay.id);

  expect(marked[0].value.event).toMatchObject({
    type: 'email.processed',
    detail: { is_hand_off: true },
  });
  expect(marked.map((item, index) => item === batch[index])).toEqual([false, true, true]);
  expect(await marker.apply(batch)).toBe(batch);
});
