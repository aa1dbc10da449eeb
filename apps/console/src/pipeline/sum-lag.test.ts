import { sumLag } from './sum-lag';

test('one stuck partition makes its group behind, however well the others do', () => {
  const partition = (group, lag_records, lag_seconds) => ({
    topic: 'email.events',
    group,
    end_offset: 100,
    lag_records,
    lag_seconds,
  });

  expect(
    sumLag([
      partition('webhooks', 1, 600),
      partition('suppression', 0, 0),
      partition('webhooks', 40, 2),
    ]),
  ).toMatchObject([
    {
      group: 'webhooks',
      partitions: 2,
      published: 200,
      waiting: 41,
      seconds: 600,
      state: 'behind',
    },
    { group: 'suppression', waiting: 0, state: 'idle' },
  ]);
});
