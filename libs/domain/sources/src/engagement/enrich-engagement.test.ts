import { enrichEngagement } from './enrich-engagement';

const FIREFOX = 'Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0';

test.each([
  ['193.0.6.139', 'NL'],
  ['::ffff:193.0.6.139', 'NL'],
  ['2001:67c:2e8::1', 'NL'],
  ['10.0.0.1', undefined],
  ['999.1.1.1', undefined],
  ['fe80::1%eth0', undefined],
])('the country of %s is %s', (ip_address, country) => {
  expect(enrichEngagement('email.clicked', { ip_address }).country).toBe(country);
});

test.each([
  ['Mozilla/5.0', true],
  [`${FIREFOX} (via ggpht.com GoogleImageProxy)`, true],
  [FIREFOX, false],
  ['Mozilla/4.0 (compatible; ms-office; MSOffice 16)', false],
  [undefined, undefined],
])('an open by %s has is_prefetched %s', (user_agent, expected) => {
  expect(enrichEngagement('email.opened', { user_agent }).is_prefetched).toBe(expected);
});

test.each([
  ['python-requests/2.32.0', true],
  [FIREFOX, false],
])('a click by %s has is_automated %s', (user_agent, expected) => {
  expect(enrichEngagement('email.clicked', { user_agent }).is_automated).toBe(expected);
});

test('what the source says is kept', () => {
  const given = { ip_address: '193.0.6.139', country: 'PT', user_agent: FIREFOX };

  expect(enrichEngagement('email.opened', { ...given, is_prefetched: true })).toMatchObject({
    country: 'PT',
    is_prefetched: true,
  });
});
