// Bundles apps/console into dist/console, unless that was made from the same sources.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

const root = path.resolve(import.meta.dirname, '..');
const project = path.join(root, 'apps/console');
const output = path.join(root, 'dist/console');
const STAMP = '.sources';

export async function buildConsole() {
  const stamp = hashOfSources();
  const stampFile = path.join(output, STAMP);
  if (fs.existsSync(stampFile) && fs.readFileSync(stampFile, 'utf8') === stamp) return;

  const { build } = await import('vite');
  // Vite would take NODE_ENV=test, or =development, as a wish for React's slow build.
  process.env.NODE_ENV = 'production';
  await build({ root: project, logLevel: 'warn', build: { outDir: output, emptyOutDir: true } });
  // Written last, so that an interrupted build counts as none.
  fs.writeFileSync(stampFile, stamp);
}

/** The console takes only types from other projects, so these files are all that it is made of. */
function hashOfSources() {
  const own = fs
    .readdirSync(project, { recursive: true })
    .map((file) => path.join('apps/console', file))
    .filter((file) => !/\.test\.ts$|node_modules/.test(file))
    .filter((file) => fs.statSync(path.join(root, file)).isFile());
  const hash = createHash('sha256');
  for (const file of ['package-lock.json', 'tools/build-console.mjs', ...own.sort()]) {
    hash.update(`${file}\0`).update(fs.readFileSync(path.join(root, file)));
  }
  return hash.digest('hex');
}
