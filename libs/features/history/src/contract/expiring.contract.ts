import { newWorkspace, typesOf } from './workspace.contract';

export function describeExpiring(subject) {
  async function deliveredMessage() {
    const own = newWorkspace(subject());
    const see = own.observer();
    const delivered = see('email.delivered');
    await own.project(delivered);
    return {
      ...own,
      see,
      delivered,
      status: async () => (await own.message(delivered.email_id))?.status ?? 'gone',
      timeline: async () => typesOf(await own.events(delivered.email_id)),
      total: async () => (await own.searchPage()).total,
    };
  }

  async function pass(...stretches) {
    for (const days of stretches) await subject().passDays(days);
  }

  test('an old event is kept for ten days after it was recorded, and its counts for six months', async () => {
    // From a new period on, however many days the tests before this one have passed.
    await pass(31);
    const { total, status, counts } = await deliveredMessage();

    await pass(1, 9);
    expect(await status()).toBe('delivered');

    await pass(1);
    expect(await status()).toBe('gone');
    expect(await total()).toBe(0);

    await pass(31, 183);
    expect(await counts()).toEqual([1, 1, 1, 0]);
    await pass(1);
    expect(await counts()).toEqual([0, 0, 0, 0]);
  });

  test('a repeat on a later day adds nothing, and does not put off the expiry', async () => {
    const { project, delivered, status, timeline, counts } = await deliveredMessage();
    await pass(5);

    expect(await project(delivered)).toEqual([]);
    expect([await timeline(), await counts()]).toEqual([
      'accepted processed delivered',
      [1, 1, 1, 0],
    ]);
    await pass(10);
    expect(await status()).toBe('gone');
  });

  test('a late event keeps the whole timeline for its own ten days', async () => {
    const { project, see, status, timeline } = await deliveredMessage();
    await pass(1, 8);
    await project(see('email.opened', { after: 9 }));

    await pass(1, 9);
    expect(await timeline()).toBe('accepted processed delivered opened');
    await pass(1);
    expect(await status()).toBe('gone');
  });

  test('a complaint after the expiry gets its timeline back, and it alone is counted and published', async () => {
    const { project, see, status, timeline, counts } = await deliveredMessage();
    await pass(1, 10);
    expect(await status()).toBe('gone');

    const published = await project(see('email.complained', { after: 9 }));

    expect(published.map(({ type }) => type)).toEqual(['email.complained']);
    expect(await timeline()).toBe('accepted processed delivered complained');
    expect(await counts()).toEqual([1, 1, 1, 1]);
  });

  test('a log that is imported again after it expired shows again, and counts once', async () => {
    const { project, see, delivered, status, counts } = await deliveredMessage();
    const second = see('email.delivered', { recipient: 'bo@example.com' });
    await project(second);

    for (let round = 0; round < 2; round++) {
      await pass(1, 10);
      expect([...(await project(delivered)), ...(await project(second))]).toEqual([]);
      expect([await status(), await counts()]).toEqual(['delivered', [1, 2, 2, 0]]);
    }
  });
}
