// Compiles apps/ and libs/ into dist/, file by file, with the workspace aliases made relative.
// Then it bundles the console.
import fs from 'node:fs';
import path from 'node:path';
import { transformFile } from '@swc/core';
import { buildConsole } from './build-console.mjs';
import options from './swc-options.js';

const NOT_SERVER_CODE = ['apps/console/src', 'apps/e2e/src'];

const root = path.resolve(import.meta.dirname, '..');
const dist = path.join(root, 'dist');
const { paths } = JSON.parse(
  fs.readFileSync(path.join(root, 'tsconfig.base.json')),
).compilerOptions;

const sources = ['apps', 'libs/domain', 'libs/infra', 'libs/features']
  .flatMap((kind) => fs.readdirSync(path.join(root, kind)).map((name) => `${kind}/${name}/src`))
  .filter((folder) => !NOT_SERVER_CODE.includes(folder) && fs.existsSync(path.join(root, folder)))
  .flatMap((folder) =>
    fs.readdirSync(path.join(root, folder), { recursive: true }).map((f) => path.join(folder, f)),
  )
  .filter((file) => file.endsWith('.ts') && !/\.(test|contract)\.ts$/.test(file));

const outputs = new Set(await Promise.all(sources.map(compile)));
for (const folder of ['apps', 'libs'].map((kind) => path.join(dist, kind))) {
  for (const name of fs.readdirSync(folder, { recursive: true })) {
    const file = path.join(folder, name);
    if (file.endsWith('.js') && !outputs.has(file)) fs.rmSync(file);
  }
}
await buildConsole();

async function compile(source) {
  const output = path.join(dist, source.replace(/\.ts$/, '.js'));
  const { code } = await transformFile(path.join(root, source), {
    ...options,
    jsc: { ...options.jsc, baseUrl: root, paths },
  });
  // An unchanged file is left alone, so that a build never disturbs a server running from dist/.
  if (!fs.existsSync(output) || fs.readFileSync(output, 'utf8') !== code) {
    fs.mkdirSync(path.dirname(output), { recursive: true });
    fs.writeFileSync(output, code);
  }
  return output;
}
