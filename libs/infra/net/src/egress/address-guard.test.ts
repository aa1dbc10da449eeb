import { promisify } from 'node:util';
import { AddressGuard, RefusedAddressError } from './address-guard';

const resolvingTo = (...addresses) => new AddressGuard([], async () => addresses);

test('a socket is offered only the permitted addresses of a name', async () => {
  const lookup = promisify(resolvingTo('10.0.0.1', '8.8.8.8', '::1').lookup);

  expect(await lookup('mixed.test', { all: true })).toEqual([{ address: '8.8.8.8', family: 4 }]);
  expect(await lookup('mixed.test', {})).toBe('8.8.8.8');
});

test('a name with only private addresses is refused without giving them away', async () => {
  await expect(resolvingTo('10.0.0.1').resolve('inside.test')).rejects.toThrow(
    /^inside.test is not a public address, and MAILTRAIL_ALLOW_NETWORKS does not cover it$/,
  );
});

test.each(['127.1', '2130706433', '0x7f.0.0.1', '017700000001', '[::1]', '[::ffff:127.0.0.1]'])(
  'the URL host %s is refused without asking DNS',
  async (host) => {
    const guard = resolvingTo('8.8.8.8');
    const { hostname } = new URL(`http://${host}/`);

    expect(() => guard.checkLiteral(hostname)).toThrow(RefusedAddressError);
    await expect(guard.resolve(hostname)).rejects.toThrow(RefusedAddressError);
  },
);
