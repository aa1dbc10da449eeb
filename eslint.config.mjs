import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig } from 'eslint/config';
import hooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import ts from 'typescript-eslint';

const TESTS = ['**/*.{test,contract}.ts'];

/** Who may import whom, by the `type:` tag in each project.json. */
const layers = {
  pure: ['pure'],
  infrastructure: ['pure', 'infrastructure'],
  data: ['pure', 'infrastructure', 'data'],
  service: ['pure', 'infrastructure', 'data'],
  cli: ['pure', 'infrastructure', 'data', 'service'],
  console: ['pure', 'service'],
  e2e: ['pure', 'infrastructure', 'data', 'service', 'testing'],
  testing: ['pure', 'infrastructure', 'data'],
};

const boundaries = (options) => ({
  '@nx/enforce-module-boundaries': [
    'error',
    {
      ...options,
      depConstraints: Object.entries(layers).map(([layer, allowed]) => ({
        sourceTag: `type:${layer}`,
        onlyDependOnLibsWithTags: allowed.map((name) => `type:${name}`),
        bannedExternalImports:
          layer === 'pure' ? ['@nestjs/*', 'typeorm', 'pg', 'kafkajs', 'ioredis'] : [],
      })),
    },
  ],
});

export default defineConfig(
  { ignores: ['dist', '.cache', '.nx', '.mailtrail', 'coverage'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.{ts,tsx}'],
    extends: [ts.configs.strict],
    plugins: { '@nx': nx },
    rules: {
      ...boundaries({}),
      'no-restricted-imports': [
        'error',
        { name: 'kafkajs', message: 'Only the Kafka adapter in libs/stream may import kafkajs.' },
      ],
    },
  },
  { files: ['libs/stream/src/kafka/**'], rules: { 'no-restricted-imports': 'off' } },
  { files: ['**/generated/**'], linterOptions: { reportUnusedDisableDirectives: 'off' } },
  {
    files: ['{apps,libs}/*/src/**/*.{ts,tsx}'],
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
    rules: boundaries({ allow: ['@mailtrail/testing'] }),
  },
);
