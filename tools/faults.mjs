// Runs the fault suite, which is test code and so is not built into dist/.
import { createRequire } from 'node:module';
import path from 'node:path';
import { transformFileSync } from '@swc/core';
import options from './swc-options.js';

const require = createRequire(import.meta.url);
const baseUrl = path.resolve(import.meta.dirname, '..');
const { paths } = require('../tsconfig.base.json').compilerOptions;

require.extensions['.ts'] = (module, file) => {
  const { code } = transformFileSync(file, { ...options, jsc: { ...options.jsc, baseUrl, paths } });
  module._compile(code, file);
};
require('../apps/e2e/src/faults/main.ts');
