import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  ApiClient,
  Child,
  cleanEnvironment,
  EXAMPLE_LOG,
  removeFolder,
  ROOT,
  temporaryFolder,
} from '@mailtrail/testing';
import { outcomesIn, trueOutcomes } from '../support/outcomes';

const INSTALL_LIMIT = 360_000;

// Without the variables that `npm run` sets, so that npm acts as it does for a user.
const env = Object.fromEntries(
  Object.entries(cleanEnvironment()).filter(([name]) => !name.startsWith('npm_')),
);

let folder;
beforeEach(() => (folder = temporaryFolder()));
afterEach(() => removeFolder(folder));

async function npm(cwd, ...args) {
  const child = new Child('npm', [...args, '--prefer-offline'], { cwd, env });
  expect([await child.exited, child.stderr]).toEqual([0, expect.not.stringMatching(/EBADENGINE/)]);
  return child.stdout.trim().split('\n').at(-1);
}

test.each([
  [
    'npm pack',
    async () => path.join(folder, await npm(ROOT, 'pack', '--pack-destination', folder)),
  ],
  ['the last commit, by a git URL', async () => `git+${pathToFileURL(ROOT)}`],
])(
  'installed from %s, mailtrail up reads a log',
  async (_, source) => {
    fs.writeFileSync(path.join(folder, 'package.json'), '{}');
    await npm(folder, 'install', await source());

    const command = path.join(folder, 'node_modules/.bin/mailtrail');
    const server = new Child(command, ['up', EXAMPLE_LOG, '--port', '0'], { cwd: folder, env });
    try {
      const [, url, key] = await server.prints(/running at (\S+)\nAPI key: (\S+)/);
      expect(await outcomesIn(new ApiClient(url, key))).toEqual(trueOutcomes());
      const [script] = /\/assets\/[^"]+\.js/.exec(await (await fetch(url)).text());
      expect((await fetch(url + script)).status).toBe(200);
    } finally {
      await server.stop();
    }
  },
  INSTALL_LIMIT,
);
