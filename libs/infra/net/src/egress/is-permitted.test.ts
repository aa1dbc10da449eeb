import { isPermitted } from './is-permitted';

test.each([
  ['loopback', ['127.0.0.1', '127.255.0.9', '::1']],
  ['private', ['10.1.2.3', '172.16.0.1', '172.31.255.255', '192.168.1.1', 'fd12::1', 'fec0::1']],
  ['link-local', ['169.254.10.10', 'fe80::1', 'fe80::1%eth0']],
  ['carrier-grade NAT', ['100.64.0.1']],
  ['unspecified', ['0.0.0.0', '0.1.2.3', '::']],
  ['multicast and broadcast', ['224.0.0.1', '255.255.255.255', 'ff02::1']],
  ['reserved', ['192.0.2.1', '198.18.0.1', '240.0.0.1', '2001:db8::1', '4000::1']],
  ['mapped', ['::ffff:127.0.0.1', '::ffff:7f00:1', '::ffff:8.8.8.8']],
  ['tunnelled', ['::7f00:1', '64:ff9b::a00:1', '2002:a00:1::', '2001::1']],
  ['malformed', ['', 'example.com', '1.2.3.4.5']],
])('%s addresses are refused', (_, addresses) => {
  expect(addresses.filter((address) => isPermitted(address, []))).toEqual([]);
});

test.each(['8.8.8.8', '172.32.0.1', '2606:4700::1111'])('%s is public', (address) => {
  expect(isPermitted(address, [])).toBe(true);
});

test('an allowed range opens its own addresses, mapped or not, and no others', () => {
  const addresses = ['10.1.0.7', '::ffff:10.1.0.7', 'fd00::7', '10.2.0.7', 'fd01::7', '127.0.0.1'];

  const permitted = addresses.filter((each) => isPermitted(each, ['10.1.0.0/16', 'fd00::/16']));

  expect(permitted).toEqual(['10.1.0.7', '::ffff:10.1.0.7', 'fd00::7']);
});
