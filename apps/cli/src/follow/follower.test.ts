import fs from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { UnrecognisedInputError } from '@mailtrail/sources';
import { removeFolder, temporaryFolder } from '@mailtrail/testing';
import { Follower, Unreadable } from './follower';
import { FileMarks } from './marks';

let folder, log, sent, warnings, beforeSending;

const inFolder = (name) => path.join(folder, 'logs', name);
const write = (text, file = log) => fs.appendFileSync(file, text);

function start(paths = [log], marks = new FileMarks(path.join(folder, 'state.json'))) {
  return new Follower({
    paths,
    marks,
    send: async (lines) => {
      beforeSending?.();
      if (lines.includes('rubbish')) throw new Unreadable(new UnrecognisedInputError(['rubbish']));
      sent += lines.toString();
    },
    warn: (message) => warnings.push(message),
  });
}

/** A follower that has sent the line `one`. */
async function started() {
  write('one\n');
  const follower = start();
  await follower.look();
  return follower;
}

beforeEach(() => {
  folder = temporaryFolder();
  fs.mkdirSync(inFolder(''));
  [log, sent, warnings, beforeSending] = [inFolder('mail.log'), '', [], undefined];
});
afterEach(() => removeFolder(folder));

test('half a line waits for its end', async () => {
  const follower = await started();
  write('tw');
  await follower.look();
  expect(sent).toBe('one\n');

  write('o\n');
  await follower.look();
  expect(sent).toBe('one\ntwo\n');
});

const ROTATIONS = {
  rename: () => fs.renameSync(log, `${log}.1`),
  'rename with a date': () => fs.renameSync(log, `${log}-20260610`),
  copytruncate: () => {
    fs.copyFileSync(log, `${log}.1`);
    fs.truncateSync(log);
  },
  'copytruncate under a writer that does not append': () => {
    fs.copyFileSync(log, `${log}.1`);
    fs.writeFileSync(log, Buffer.alloc(10_000));
  },
  'rename and gzip': () => {
    fs.writeFileSync(`${log}.1.gz`, gzipSync(fs.readFileSync(log)));
    fs.rmSync(log);
  },
};

describe.each(Object.entries(ROTATIONS))('across rotation by %s', (_, rotate) => {
  test.each(['running', 'stopped'])(
    'each line is sent once and in order, while %s',
    async (state) => {
      let follower = await started();
      for (const [last, first] of [
        ['two', 'a longer third'],
        ['four', 'five'],
      ]) {
        write(`${last}\n`);
        rotate();
        write(`${first}\n`);
        if (state === 'stopped') follower = start();
        await follower.look();
      }

      expect(sent).toBe('one\ntwo\na longer third\nfour\nfive\n');
    },
  );
});

test('what the writer still adds to a renamed file is sent', async () => {
  const follower = await started();
  ROTATIONS.rename();
  await follower.look();
  write('two\n', `${log}.1`);
  await follower.look();

  expect(sent).toBe('one\ntwo\n');
});

test('a file that came and went while it was stopped is sent, and one from before it began is not', async () => {
  write('history\n', `${log}.3`);
  fs.utimesSync(`${log}.3`, 1, 1);
  await started();
  fs.renameSync(log, `${log}.2`);
  write('two\n', `${log}.1`);
  fs.utimesSync(`${log}.1`, new Date(), new Date());
  write('three\n');
  await start().look();

  expect(sent).toBe('one\ntwo\nthree\n');
});

test('a truncation in the middle of a long catch-up loses nothing', async () => {
  const [old, fresh] = ['old', 'fresh'].map((word) => `${word} line\n`.repeat(100_000));
  write(old);
  beforeSending = () => {
    beforeSending = undefined;
    ROTATIONS.copytruncate();
    write(fresh);
  };
  const follower = start();
  await follower.look();
  await follower.look();

  expect(sent === old + fresh).toBe(true);
});

test('lines that the server did not take are sent after a restart', async () => {
  const follower = await started();
  write('two\n');
  beforeSending = () => {
    throw new Error('the key was revoked');
  };
  await expect(follower.look()).rejects.toThrow('revoked');
  beforeSending = undefined;
  await start().look();

  expect(sent).toBe('one\ntwo\n');
});

test('a zstd segment that is still being written is read as far as it goes', async () => {
  const lines = ['the first line\n', 'the second line\n'];
  const blocks = lines.map((line) =>
    Buffer.from(`${String.fromCharCode(line.length * 8)}\0\0${line}`, 'latin1'),
  );
  const packed = Buffer.concat([Buffer.from('28b52ffd0058', 'hex'), ...blocks]);
  write(packed.subarray(0, -5), inFolder('segment'));
  await start([inFolder('')]).look();
  expect(sent).toBe(lines[0]);

  write(packed.subarray(-5), inFolder('segment'));
  await start([inFolder('')]).look();
  expect({ sent, warnings }).toEqual({ sent: lines.join(''), warnings: [] });
});

test('CSV rows go whole, and with their header', async () => {
  write('type,rcpt,dsnDiag\nd,ann,ok\nd,bo,"two\n');
  await start().look();
  sent = '';
  write('lines"\n');
  await start().look();

  expect(sent).toBe('type,rcpt,dsnDiag\nd,bo,"two\nlines"\n');
});

test('a named file of something else is an error, and one in a folder a single warning', async () => {
  write('rubbish\n');
  await expect(start().look()).rejects.toThrow(/cannot read .*mail.log: nothing recognisable/);

  const follower = start([inFolder('')]);
  await follower.look();
  write('more rubbish\n');
  await follower.look();
  expect(warnings).toHaveLength(1);
});

describe('after a restore of the server', () => {
  let marks, follower;
  const sendAt = async (position, line) => {
    write(line);
    marks.position = position;
    await follower.look();
  };
  const resent = async (position) => {
    sent = '';
    follower.goBack(position);
    await follower.look();
    return sent;
  };
  beforeEach(() => {
    marks = new FileMarks(path.join(folder, 'state.json'));
    follower = start([log], marks);
  });

  test.each(Object.keys(ROTATIONS))('it goes back across rotation by %s', async (name) => {
    await sendAt(10, 'one\n');
    await sendAt(20, 'two\n');
    ROTATIONS[name]();
    await sendAt(30, 'three\n');

    expect(await resent(15)).toBe('two\nthree\n');
  });

  test('a backup from before it began gets all that it ever sent, and nothing older', async () => {
    write('history\n', `${log}.2`);
    fs.utimesSync(`${log}.2`, 1, 1);
    await sendAt(10, 'one\n');
    ROTATIONS.rename();
    fs.utimesSync(`${log}.1`, 2, 2);
    await sendAt(20, 'two\n');

    expect(await resent(0)).toBe('one\ntwo\n');
  });

  test('a mark of format version 1 holds for any server that knows the follower', async () => {
    await sendAt(0, 'one\n');
    const file = path.join(folder, 'state.json');
    const state = JSON.parse(fs.readFileSync(file, 'utf8'));
    const old = state.marks.map((mark) => ({ ...mark, trail: undefined }));
    fs.writeFileSync(file, JSON.stringify({ since: state.since, marks: old }));
    marks = new FileMarks(file);
    follower = start([log], marks);
    await sendAt(10, 'two\n');
    await sendAt(20, 'three\n');

    expect(await resent(10)).toBe('three\n');
    expect(await resent(0)).toBe('one\ntwo\nthree\n');
  });
});

test('a state file of something else is left alone', () => {
  fs.writeFileSync(path.join(folder, 'state.json'), '{"name":"a package"}');

  expect(start).toThrow(/cannot resume from .*something else/);
});
