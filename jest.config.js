const { paths } = require('./tsconfig.base.json').compilerOptions;
const swc = require('./tools/swc-options');

/** The packages that are published only as ES modules. */
const ONLY_ESM = '(?:@messagebird/sdk|openid-client|oauth4webapi|jose)/';

const shared = {
  roots: ['<rootDir>/apps', '<rootDir>/libs'],
  transform: {
    // A test uses few of these helpers, and should not wait for the packages of the rest to load.
    '/libs/testing/src/.*\\.ts$': ['@swc/jest', { ...swc, module: { ...swc.module, lazy: true } }],
    [`\\.(?:ts|mjs)$|${ONLY_ESM}`]: ['@swc/jest', swc],
  },
  transformIgnorePatterns: [`/node_modules/(?!${ONLY_ESM})`],
  moduleNameMapper: Object.fromEntries(
    Object.entries(paths).map(([alias, [file]]) => [`^${alias}$`, `<rootDir>/${file}`]),
  ),
  setupFiles: ['<rootDir>/tools/jest-seed.js'],
};

module.exports = {
  testTimeout: 90_000,
  // For two cores. Tests spend much of their time waiting for servers.
  maxWorkers: 3,
  projects: [
    {
      ...shared,
      displayName: 'embedded',
      testMatch: ['**/*.test.ts', '!**/*.system.test.ts'],
    },
    { ...shared, displayName: 'system', testMatch: ['**/*.system.test.ts'] },
  ],
};
