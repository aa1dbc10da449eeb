import { eximLine, holdsIn, readLog } from '@mailtrail/testing';

const [ANN, BO] = ['ann@example.com', 'bo@example.com'];
const arrival = eximLine(`<= news@shop.example U=app P=local S=1200 for ${ANN} ${BO}`);
const delivery = eximLine(`=> ${BO} R=dnslookup T=remote_smtp`);
const deferral = (at) => eximLine(`== ${ANN} R=local T=mailbox defer (-1): no home`, { at });
const holds = (...log) => holdsIn('exim', log);

test.each([
  'Frozen',
  'Frozen (delivery error message)',
  'Frozen by the system filter: too many links',
  'frozen by ACL',
  'frozen by local_scan()',
  'frozen by root',
  'Message is frozen',
])('"%s" holds those who are still waiting, and deletion rejects them', async (text) => {
  const log = [arrival, delivery, eximLine(text, { at: 5 })];
  const outcomesOf = async (lines) => (await readLog(lines, { format: 'exim' })).outcomes;

  expect(await holds(...log)).toEqual([`${ANN} held 5`]);
  expect(await outcomesOf(log)).toEqual([`${ANN} processed`, `${BO} delivered`]);
  expect(await outcomesOf([...log, eximLine('removed by root', { at: 9 })])).toEqual([
    `${ANN} rejected`,
    `${BO} delivered`,
  ]);
});

test.each(['unfrozen by root', 'Unfrozen by auto-thaw', 'Unfrozen by forced delivery'])(
  '"%s" releases it, and a queue run that passes it by does not move its time',
  async (text) => {
    expect(
      await holds(
        deferral(0),
        eximLine('Frozen'),
        eximLine('Message is frozen', { at: 30 }),
        eximLine(text, { at: 60 }),
      ),
    ).toEqual([`${ANN} held 0`, `${ANN} released 60`]);
  },
);

test('a message that freezes again in the second of its thaw is held', async () => {
  const thaw = eximLine('Unfrozen by auto-thaw', { at: 60 });

  const told = await holds(
    deferral(0),
    eximLine('Frozen'),
    thaw,
    deferral(60),
    eximLine('Frozen', { at: 60 }),
  );

  expect(told.at(-1)).toBe(`${ANN} held 60.001`);
});

test('a recipient is held though its line is read after the freeze', async () => {
  expect(await holds(eximLine('frozen by ACL'), arrival)).toEqual([
    `${ANN} held 0`,
    `${BO} held 0`,
  ]);
});
