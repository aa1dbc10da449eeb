import fs from 'node:fs';
import path from 'node:path';
import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig } from 'eslint/config';
import hooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import ts from 'typescript-eslint';
import { ownTables } from './tools/lint/own-tables.mjs';
import { pureRules } from './tools/lint/pure-rules.mjs';

const TESTS = ['**/*.{test,contract}.ts'];

/** Who may import whom, by the `type:` tag in each project.json. */
const LAYERS = {
  domain: ['domain'],
  infra: ['domain', 'infra'],
  feature: ['domain', 'infra', 'feature'],
  service: ['domain', 'infra', 'feature'],
  cli: ['domain', 'infra', 'feature', 'service'],
  console: ['domain', 'service'],
  e2e: ['domain', 'infra', 'feature', 'service', 'testing'],
  testing: ['domain', 'infra', 'feature'],
};

/** The other features that a feature may import. One that is not named here imports none. */
const FEATURE_IMPORTS = {
  'dead-letters': ['workspaces'],
  labels: ['audit'],
  outreach: ['sending', 'suppressions'],
  people: ['audit', 'workspaces'],
  sending: ['history', 'suppressions'],
  webhooks: ['history'],
  workspaces: ['audit'],
};

const TABLE_OWNERS = JSON.parse(
  fs.readFileSync(path.join(import.meta.dirname, 'tools/lint/table-owners.json')),
);
const HISTORY = 'libs/features/history';

const IMPURE_PACKAGES = ['@nestjs/*', 'typeorm', 'pg', 'pg-*', 'kafkajs', 'ioredis'];
const librariesIn = (layer) => fs.readdirSync(path.join(import.meta.dirname, 'libs', layer));

const boundaries = (options) => ({
  '@nx/enforce-module-boundaries': [
    'error',
    {
      ...options,
      depConstraints: [
        ...Object.entries(LAYERS).map(([layer, allowed]) => ({
          sourceTag: `type:${layer}`,
          onlyDependOnLibsWithTags: allowed.map((name) => `type:${name}`),
          bannedExternalImports: layer === 'domain' ? IMPURE_PACKAGES : [],
        })),
        ...librariesIn('features').map((feature) => ({
          sourceTag: `name:${feature}`,
          onlyDependOnLibsWithTags: [
            'type:domain',
            'type:infra',
            ...(FEATURE_IMPORTS[feature] ?? []).map((name) => `name:${name}`),
          ],
        })),
        { sourceTag: 'type:infra', notDependOnLibsWithTags: ['name:sources'] },
      ],
    },
  ],
});

export default defineConfig(
  { ignores: ['dist', '.cache', '.nx', '.mailtrail', 'coverage'] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    plugins: { mailtrail: { rules: { 'own-tables': ownTables, 'pure-rules': pureRules } } },
    rules: { 'mailtrail/own-tables': ['error', TABLE_OWNERS] },
  },
  {
    // Tests and benchmarks may look into any table but history's, which may be in another store.
    files: [...TESTS, 'apps/e2e/**', 'tools/bench/**'],
    rules: { 'mailtrail/own-tables': ['error', { [HISTORY]: TABLE_OWNERS[HISTORY] }] },
  },
  { files: ['**/migrations/*', `${HISTORY}/bench/*`], rules: { 'mailtrail/own-tables': 'off' } },
  {
    files: ['**/*.{ts,tsx}'],
    extends: [ts.configs.strict],
    plugins: { '@nx': nx },
    rules: {
      ...boundaries({}),
      'no-restricted-imports': [
        'error',
        {
          name: 'kafkajs',
          message: 'Only the Kafka adapter in the stream library may import kafkajs.',
        },
      ],
    },
  },
  {
    files: ['libs/infra/stream/src/kafka/**', 'libs/testing/src/test-kafka.ts'],
    rules: { 'no-restricted-imports': 'off' },
  },
  {
    files: ['libs/features/*/src/rules/**'],
    ignores: TESTS,
    rules: {
      'mailtrail/pure-rules': [
        'error',
        { libraries: librariesIn('domain'), banned: IMPURE_PACKAGES },
      ],
    },
  },
  { files: ['**/generated/**'], linterOptions: { reportUnusedDisableDirectives: 'off' } },
  {
    files: ['{apps,libs}/**/src/**/*.{ts,tsx}'],
    ignores: TESTS,
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
      // Nest needs classes for DTOs and injection tokens, where an interface would otherwise do.
      '@typescript-eslint/no-unsafe-class-instance-assignment': 'off',
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  {
    files: ['apps/console/src/**/*.{ts,tsx}'],
    ignores: TESTS,
    extends: [hooks.configs.flat.recommended],
    languageOptions: { globals: globals.browser },
    rules: {
      '@typescript-eslint/no-import-type-side-effects': 'error',
      '@typescript-eslint/no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              group: ['@mailtrail/*', 'node:*'],
              allowTypeImports: true,
              message: 'The console reaches the server over HTTP, and imports only its types.',
            },
          ],
        },
      ],
    },
  },
  {
    files: TESTS,
    languageOptions: { globals: globals.jest },
    rules: boundaries({ allow: ['@mailtrail/testing', '@mailtrail/history/testing'] }),
  },
);
