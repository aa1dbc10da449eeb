import { createHmac } from 'node:crypto';
import fc from 'fast-check';
import { SECRET_PREFIX, signerFor } from './signature';

test('each secret signs as Standard Webhooks prescribes, in order, whatever the body', () => {
  const keys = fc.array(fc.uint8Array({ minLength: 32, maxLength: 32 }), {
    minLength: 1,
    maxLength: 5,
  });
  const body = fc.string({ unit: 'binary', size: 'large' });

  fc.assert(
    fc.property(keys, body, (keys, body) => {
      const sign = signerFor(
        keys.map((key) => SECRET_PREFIX + Buffer.from(key).toString('base64')),
      );
      const hmac = (key) =>
        createHmac('sha256', key).update(`whe_1.1781101800.${body}`).digest('base64');

      expect(sign({ id: 'whe_1', body }, new Date('2026-06-10T14:30:00.999Z'))).toEqual({
        'webhook-id': 'whe_1',
        'webhook-timestamp': '1781101800',
        'webhook-signature': keys.map((key) => `v1,${hmac(key)}`).join(' '),
      });
    }),
  );
});
