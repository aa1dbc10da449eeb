// Unpacks the release that this version must stay compatible with into .cache, builds it, and prints
// its folder. It does the work only once.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

const RELEASE_COMMIT = '64f70b6bf3474f3a8de6b972b770a1a343b5b94b';

const root = path.resolve(import.meta.dirname, '..');
const folder = path.join(root, '.cache/release', RELEASE_COMMIT);

/** Standard output is kept for the folder's path. */
function run(cwd, command, ...args) {
  // Under `npm run`, these variables would point the release's npm at this checkout.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^npm_(?:package_|config_(?:local_)?prefix)/.test(name),
    ),
  );
  execFileSync(command, args, { cwd, env, stdio: ['ignore', process.stderr, process.stderr] });
}

function hasCommit() {
  try {
    execFileSync('git', ['cat-file', '-e', RELEASE_COMMIT], { cwd: root, stdio: 'ignore' });
    return true;
  } catch {
    return false;
  }
}

function build() {
  console.error(`Building the release ${RELEASE_COMMIT.slice(0, 7)}…`);
  // A shallow clone lacks it.
  if (!hasCommit()) run(root, 'git', 'fetch', '--quiet', '--depth=1', 'origin', RELEASE_COMMIT);

  // The folder gets its name only when it is complete, so an interrupted build is never used.
  fs.mkdirSync(path.dirname(folder), { recursive: true });
  const draft = fs.mkdtempSync(`${folder}.`);
  try {
    run(root, 'git', 'archive', '--output', path.join(draft, 'source.tar'), RELEASE_COMMIT);
    run(draft, 'tar', '-xf', 'source.tar');
    // Its `prepare` script builds it.
    run(draft, 'npm', 'ci', '--include=dev', '--prefer-offline', '--no-audit', '--no-fund');
    fs.renameSync(draft, folder);
  } finally {
    fs.rmSync(draft, { recursive: true, force: true });
  }
}

if (!fs.existsSync(folder)) build();
console.log(folder);
