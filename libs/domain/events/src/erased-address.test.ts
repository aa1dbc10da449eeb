import { ErasedAddress, isStandIn } from './erased-address';

const erased = (address) => new ErasedAddress('ws', address, 'abcdef012345ffff');
const GONE = 'erased-abcdef012345@erased.invalid';

test.each([
  ['ann@x.com', '550 <Ann@X.COM>: no such user', `550 <${GONE}>: no such user`],
  ['ann@x.com', "to 'ann@x.com', or ann@x.com.", `to '${GONE}', or ${GONE}.`],
  ['ann@x.com', 'ann@x.com-welcome', `${GONE}-welcome`],
  ['ann@x.com', '发送给ann@x.com失败', `发送给${GONE}失败`],
  ['ann@x.com', String.raw`"a\nann@x.com \u003cann@x.com"`, String.raw`"a\n${GONE} \u003c${GONE}"`],
  ['a+b@x.com', '/?to=%3Ca%2Bb%40x.com', `/?to=%3C${GONE.replace('@', '%40')}`],
  ['ann@x.com', 'list-ann=x.com@y.org', `list-${GONE.replace('@', '=')}@y.org`],
  [
    'Zoë@xn--bcher-kva.example',
    'ZOË@Bücher.example zoe\u0308@xn--bcher-kva.example',
    `${GONE} ${GONE}`,
  ],
  ['"a (b)"@[192.0.2.1]', 'to "a (b)"@[192.0.2.1]', `to ${GONE}`],
])('%s is found in %s, by the hint too', (address, text, redacted) => {
  expect(erased(address).redact(text)).toBe(redacted);
  const like = erased(address).hint.replaceAll('.', '\\.').replaceAll('%', '.*');
  expect(text.toLowerCase().replace(/%40|=/g, '@')).toMatch(new RegExp(like));
});

test.each([
  'joann@x.com',
  'jo.ann@x.com',
  'jo_ann@x.com',
  "o'ann@x.com",
  'éann@x.com',
  'jo%2Bann%40x.com',
  'ann+news@x.com',
  'ann@x.com.au',
  'ann@x.company',
  'ann@x.com-mail.org',
  'ann@xacom',
  'list-joann=x.com@y.org',
])('%s is somebody else', (text) => {
  const data = { list: [text, 1, null] };
  expect(erased('ann@x.com').redact(data)).toBe(data);
});

test('data loses the address in its names too, and what stands beside it about the person', () => {
  const to = [
    { email: 'ann@x.com', name: 'Ann' },
    { email: 'bo@x.com', name: 'Bo' },
  ];
  expect(erased('ann@x.com').redact({ to, constructor: 'ann@x.com', '<ann@x.com': 1 })).toEqual({
    to: [{ email: GONE, name: '' }, to[1]],
    constructor: GONE,
    [`<${GONE}`]: 1,
  });
  expect([GONE, 'ann@x.com'].map(isStandIn)).toEqual([true, false]);
});

test('bytes that are not text survive', () => {
  const around = (text) => Buffer.concat([Buffer.of(0xff, 0), Buffer.from(text)]);
  expect(erased('ann@x.com').redactBytes(around('ann@x.com'))).toEqual(around(GONE));
});
