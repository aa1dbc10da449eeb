import { criteriaOf, searchLink, searchUrl } from './criteria';

const NOW = Date.parse('2026-06-10T12:00:00Z');
const read = (link) => criteriaOf(new URL(link, 'http://console.example').searchParams);
const asked = (link) =>
  Object.fromEntries(new URL(searchUrl(read(link), 10, NOW), 'http://api.example').searchParams);

test('a link to some events asks the API for just those', () => {
  const window = { from: '2026-06-01T00:00:00.000Z', to: '2026-06-02T00:00:00.000Z' };

  expect(asked(searchLink({ provider: 'at&t', show: 'bounced_in_band', ...window }))).toMatchObject(
    {
      exact_mailbox_providers: 'at&t',
      events: 'bounce',
      ...window,
    },
  );
});

test('a comma in a filter does not part two values', () => {
  const { subjects, delimiter } = asked('/?subject=Hello,+Ann');

  expect(subjects.split(delimiter)).toEqual(['Hello, Ann']);
});

test('a period counts back from now, and with none an old log is found too', () => {
  expect(asked('/?when=24h').from).toBe('2026-06-09T12:00:00.000Z');
  expect(asked('/').from).toBe('1970-01-01T00:00:00.000Z');
});

test('what makes no sense in the address is passed over', () => {
  expect(read('/?show=constructor&when=1y&as=x&from=soon&to=2026-13-45&ip=+')).toEqual(read('/'));
});

const SES_ID = '010201a2a98643ce-d1952fe6-b51c-4db0-8f99-bd920b120115-000000';

test.each([
  [`${SES_ID}@email.amazonses.com`, [SES_ID]],
  [`<${SES_ID}@eu-west-1.amazonses.com>`, [SES_ID]],
  ['order-1@shop.example', []],
])("the Message-ID %s is tried whole, and as any provider's id in it", (messageId, ids) => {
  const url = searchUrl(criteriaOf(new URLSearchParams({ message_id: messageId })), 1);

  const query = new URLSearchParams(url.split('?')[1]);

  expect(query.get('messages').split(query.get('delimiter'))).toEqual([messageId, ...ids]);
});
