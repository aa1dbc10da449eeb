import fs from 'node:fs';
import os from 'node:os';
import { removeFolder, temporaryFolder } from '@mailtrail/testing';
import fc from 'fast-check';
import { Spill } from './spill';

const folder = temporaryFolder();
const tmpdir = jest.spyOn(os, 'tmpdir');
beforeEach(() => tmpdir.mockReturnValue(folder));
afterAll(() => removeFolder(folder));

const MEGABYTE = 'x'.repeat(2 ** 20);

test('gives back what a map of lists would, however crowded its buckets', () => {
  const step = fc.record({
    key: fc.constantFrom('', 'a', 'b', 'ab', 'é', '\ud800', '__proto__'),
    value: fc.option(fc.string({ unit: 'binary' })),
  });
  fc.assert(
    fc.property(fc.array(step, { maxLength: 60, size: 'max' }), (steps) => {
      const [spill, model] = [new Spill(2), new Map()];
      for (const { key, value } of steps) {
        if (value === null) {
          expect(spill.take(key)).toEqual(model.get(key) ?? []);
          model.delete(key);
        } else {
          spill.add(key, value);
          model.set(key, [...(model.get(key) ?? []), value]);
        }
      }

      expect([...spill.drain()]).toEqual([...model.values()]);
    }),
    { seed: 1 },
  );
});

test('loses nothing that goes to disk, and leaves no file there', () => {
  const spill = new Spill<string>(2);
  const sizes = [1, 2, 1, 5, 0, 3, 2];
  sizes.forEach((size, index) => spill.add(`key ${index % 3}`, MEGABYTE.repeat(size)));
  const sizesOf = (values) => values.map(({ length }) => length / MEGABYTE.length);

  expect(tmpdir).toHaveBeenCalled();
  expect(fs.readdirSync(folder)).toEqual([]);
  expect(sizesOf(spill.take('key 1'))).toEqual([2, 0]);
  expect([...spill.drain()].map(sizesOf)).toEqual([
    [1, 5, 2],
    [1, 3],
  ]);
  spill.close();
});

test('needs no disk for a little, and says what to do when there is none for more', () => {
  tmpdir.mockReturnValue(`${folder}/missing`);
  const spill = new Spill();
  spill.add('a', MEGABYTE);

  expect(() => spill.add('b', MEGABYTE.repeat(4))).toThrow(/temporary file.*ENOENT.*set TMPDIR/);
});
