import { CursorError, DataError } from '@mailtrail/database';
import { newId, uuidOf } from '@mailtrail/events';
import { newWorkspace, typesOf } from './workspace.contract';

const on = (day) => `2026-06-${day}T14:00:00.000Z`;

/** Gives the id. */
async function add(own, facts, type = 'email.delivered', recipient) {
  const seen = own.observer(facts)(type, { recipient });
  await own.project(seen);
  return seen.email_id;
}

export function describeListing(subject) {
  test('messages are listed newest first, from any key to any other, in both directions', async () => {
    const own = newWorkspace(subject());
    const keys = new Map();
    for (const day of [11, 13, 12, 12, 10]) {
      const id = await add(own, { accepted_at: on(day) });
      keys.set(id, [on(day), uuidOf(id)]);
    }
    const ids = [...keys.keys()].sort((a, b) => (keys.get(a).join() < keys.get(b).join() ? 1 : -1));
    const [, second, , , last] = ids.map((id) => keys.get(id));

    expect(await own.list()).toEqual(ids);
    expect(await own.list({}, { key: second, limit: 2 })).toEqual(ids.slice(2, 4));
    expect(await own.list({}, { key: second, end: last })).toEqual(ids.slice(2, 4));
    expect(await own.list({}, { key: last, end: second, isBackward: true })).toEqual([
      ids[3],
      ids[2],
    ]);
    expect(await own.store.listMessages(own.reach, {}, { limit: 1 })).toEqual([
      { id: ids[0], created_at: on(13), status: 'delivered' },
    ]);
  });

  test('each filter finds its message and no other', async () => {
    const own = newWorkspace(subject());
    const header = `${'x'.repeat(300)}1@shop.example`;
    const facts = {
      accepted_at: on(12),
      from: 'News@Shop.example',
      category: 'transactional',
      message_id_header: header,
      queue_ids: ['A1', 'B2'],
      tags: [
        { name: 'order', value: '7:a' },
        { name: 'plan', value: 'paid' },
      ],
    };
    const wanted = await add(own, facts, 'email.bounced', 'Bo@Example.com');
    const plain = await add(own, {
      message_id_header: header.replace('1', '2'),
      tags: [{ name: 'order', value: '8' }],
    });

    for (const filter of [
      { ids: [wanted, newId('em')] },
      { created_after: on(12) },
      { status: 'bounced' },
      { category: 'transactional' },
      { tag: ['order:7:a'] },
      { tag: ['order', 'plan'] },
      { to: 'bo@EXAMPLE.com' },
      { from: 'news@shop.example' },
      { message_id_header: `<${header}>` },
      { queue_id: 'B2' },
    ]) {
      expect([filter, await own.list(filter)]).toEqual([filter, [wanted]]);
    }
    expect(await own.list({ created_before: on(12) })).toEqual([plain]);
    expect(await own.list({ category: 'marketing' })).toEqual([plain]);
    expect(await own.list({ status: 'bounced', queue_id: 'C3' })).toEqual([]);
  });

  test('a message is between two bookmarks once, however old it is and however often it changes', async () => {
    const own = newWorkspace(subject());
    const see = own.observer();
    const first = see('email.deferred');
    await own.project(first);
    const before = await own.store.bookmark();
    const older = await add(own, { accepted_at: on('01') });
    await subject().passDays(1);
    await own.project(see('email.delivered', { after: 9 }));
    const after = await own.store.bookmark();
    await add(own);

    expect(await own.list({}, { until: before })).toEqual([first.email_id]);
    expect(await own.list({}, { since: before, until: after })).toEqual([older]);
    expect(await own.list({}, { since: after, until: after })).toEqual([]);
  });

  test('a chain of bookmarks meets each message once, while others are being written', async () => {
    const own = newWorkspace(subject());
    const [written, listed] = [[], []];
    let since = await own.store.bookmark();
    async function catchUp() {
      const until = await own.store.bookmark();
      listed.push(...(await own.list({}, { since, until, limit: 100 })));
      since = until;
    }

    let isWriting = true;
    const writers = Array.from({ length: 4 }, async () => {
      for (let count = 0; count < 15; count++) written.push(await add(own));
    });
    const writing = Promise.all(writers).finally(() => (isWriting = false));
    while (isWriting) await catchUp();
    await writing;
    await catchUp();

    expect(listed.toSorted()).toEqual(written.toSorted());
  });

  test('recipients and events are paged, filtered and refreshed', async () => {
    const own = newWorkspace(subject());
    const { store, reach } = own;
    const see = own.observer();
    const bounced = see('email.bounced', { recipient: 'bo@example.com', after: 2 });
    const emailId = bounced.email_id;
    await own.project(see('email.delivered'), bounced);

    const first = await store.listRecipients(reach, emailId, { limit: 1 });
    const second = await store.listRecipients(reach, emailId, {
      limit: 1,
      starting_after: first.next_cursor,
    });
    expect([...first.data, ...second.data]).toEqual(await own.recipients(emailId));
    expect(second.next_cursor).toBeNull();
    const {
      data: [bo, ...others],
    } = await store.listRecipients(reach, emailId, { limit: 9, status: 'bounced' });
    expect([bo.recipient, others]).toEqual(['bo@example.com', []]);
    expect(
      (await store.listRecipients(reach, emailId, { limit: 9, recipient: 'BO@example.com' })).data,
    ).toEqual([bo]);

    const events = (request) => store.listEvents(reach, emailId, { limit: 9, ...request });
    const ofBo = await events({ recipient_id: bo.id });
    expect(typesOf(ofBo.data)).toBe('accepted processed bounced');
    expect(typesOf((await events({ type: 'email.delivered' })).data)).toBe('delivered');
    await own.project(see('email.deferred', { recipient: 'bo@example.com' }));
    expect(
      typesOf((await events({ recipient_id: bo.id, ending_before: ofBo.refresh_cursor })).data),
    ).toBe('deferred');
  });

  test('a cursor, a key or a bookmark that the store did not make is refused', async () => {
    const own = newWorkspace(subject());
    const emailId = await add(own);
    const { refresh_cursor } = await own.store.listRecipients(own.reach, emailId, { limit: 1 });

    for (const starting_after of ['rubbish', refresh_cursor]) {
      await expect(
        own.store.listEvents(own.reach, emailId, { limit: 1, starting_after }),
      ).rejects.toThrow(CursorError);
    }
    await expect(own.list({}, { until: 'rubbish' })).rejects.toThrow(DataError);
    await expect(own.list({}, { key: ['today?', "'"] })).rejects.toThrow(DataError);
  });
}
