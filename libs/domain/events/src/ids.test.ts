import fc from 'fast-check';
import { fromUUID } from 'typeid-js';
import { deriveId, idOf, idPattern, siblingId, timeOf, uuidOf } from './ids';

const time = fc.integer({ min: 0, max: Date.UTC(9999, 0) });

test('a derived id is a TypeID over a UUIDv7, and keeps its time', () => {
  fc.assert(
    fc.property(time, fc.string(), (at, part) => {
      const id = deriveId('ev', at, part);

      expect(id).toMatch(idPattern('ev'));
      expect(uuidOf(id)).toMatch(/^.{14}7.{4}[89ab]/);
      expect([idOf('ev', uuidOf(id)), timeOf(id)]).toEqual([id, at]);
    }),
  );
});

test('ids sort by time', () => {
  fc.assert(
    fc.property(time, time, (a, b) => {
      expect(deriveId('ev', a, 'x') < deriveId('ev', b, 'x')).toBe(a < b);
    }),
  );
});

test('siblings differ from each other and from those of another id, and keep the time', () => {
  fc.assert(
    fc.property(time, (at) => {
      const ids = ['a', 'b'].flatMap((part) =>
        [1, 2, 3].map((ordinal) => siblingId('ev', deriveId('er', at, part), ordinal)),
      );

      expect(new Set(ids).size).toBe(6);
      expect(new Set(ids.map(timeOf))).toEqual(new Set([at]));
    }),
  );
});

test('parts do not run together', () => {
  expect(deriveId('em', 0, 'ab', 'c')).not.toBe(deriveId('em', 0, 'a', 'bc'));
});

test('ids and UUIDs convert as the reference implementation has them', () => {
  fc.assert(
    fc.property(fc.uuid(), (uuid) => {
      const id = fromUUID(uuid, 'conv');

      expect([idOf('conv', uuid), uuidOf(id)]).toEqual([id, uuid]);
    }),
  );
});

test.each([
  '',
  'em_01mac5z1prfz4sjafy1ntysg6',
  'em_01mac5z1prfz4sjafy1ntysg6xx',
  'em_81mac5z1prfz4sjafy1ntysg6x',
  'em_01mac5z1prfz4sjafy1ntysg6u',
  'em_01mac5z1prfz4sjafy1ntysg6é',
])('"%s" is not taken for an id', (text) => {
  expect(() => uuidOf(text)).toThrow('not an id');
});

test.each(['', '0190a0c0-0000-7000-8000-00000000000g', '0190a0c0000070008000000000000000'])(
  '"%s" is not taken for a UUID',
  (text) => {
    expect(() => idOf('em', text)).toThrow('not a UUID');
  },
);
