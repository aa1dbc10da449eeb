import { ErasedAddress, ErasureBatch } from '@mailtrail/events';
import { eraseOne } from '@mailtrail/testing';
import { JUNE, NOTHING_CORRECTED } from '../../testing';
import { newWorkspace } from './workspace.contract';

const ANN = 'ann@example.com';
const BO = 'bo@example.com';

export function describeErasing(subject) {
  const erase = ({ store, id }) => eraseOne(id, ANN, (batch) => store.erase(batch));
  const tagsOf = async ({ store, id }) => {
    const selection = { workspaceId: id, window: JUNE, dimension: 'tag', within: [], by: 'value' };
    return (await store.count(selection)).sums;
  };

  test("an address's timelines and counts go, its mentions are redacted, and all else stays", async () => {
    const [own, other] = [newWorkspace(subject()), newWorkspace(subject())];
    const shared = own.observer({ subject: `For ${ANN}`, tags: [{ name: 'user', value: ANN }] });
    const kept = shared('email.bounced', {
      recipient: BO,
      detail: { bounce_description: `550 ask Ann@Example.com` },
    });
    await own.project(shared('email.delivered'), kept, own.observer()('email.delivered'));
    await other.project(other.observer()('email.delivered'));

    expect(await erase(own)).toBeGreaterThan(0);

    const timelines = await own.timelines();
    expect(timelines).toMatchObject([
      { message: { id: kept.email_id, status: 'bounced', to: [{ email: BO }] } },
    ]);
    expect(JSON.stringify([timelines, await own.searchPage(), await tagsOf(own)])).not.toMatch(
      /ann@/i,
    );
    expect((await own.searchPage({ filters: { subjects: [ANN] } })).total).toBe(0);
    expect([await own.counts(), await other.counts()]).toEqual([
      [1, 1, 0, 0],
      [1, 1, 1, 0],
    ]);
    expect((await own.store.rebuild(own.id)).corrected).toEqual(NOTHING_CORRECTED);
    expect(await erase(own)).toBe(0);
  });

  test('the counts of expired mail are kept under a redacted name', async () => {
    const own = newWorkspace(subject());
    await own.project(
      own.observer({ tags: [{ name: 'user', value: ANN }] })('email.delivered', { recipient: BO }),
    );
    for (const days of [1, 10]) await subject().passDays(days);

    await erase(own);

    expect(await tagsOf(own)).toMatchObject([
      { value: expect.stringMatching(/^user:erased-/), delivered: 1 },
    ]);
  });

  test('a name of expired counts loses each address of a batch that it has', async () => {
    const own = newWorkspace(subject());
    const users = [ANN, 'cy@example.com'];
    const tags = [{ name: 'users', value: users.join(' ') }];
    await own.project(own.observer({ tags })('email.delivered', { recipient: BO }));
    for (const days of [1, 10]) await subject().passDays(days);
    const addresses = users.map((each, at) => new ErasedAddress(own.id, each, `${at}`.repeat(64)));

    await own.store.erase(new ErasureBatch(own.id, addresses));

    expect(await tagsOf(own)).toMatchObject([
      { value: `users:${addresses.map(({ standIn }) => standIn).join(' ')}`, delivered: 1 },
    ]);
  });
}
