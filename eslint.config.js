import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import tseslint from 'typescript-eslint';
import { noFolderCircles } from './packages/conventions/src/no-folder-circles.js';

/** What each package's source may import. The arrows run one way, and only tests and bench use testkit. */
const MAY_IMPORT = {
  core: [],
  catalog: ['core'],
  emr: ['core', 'catalog'],
  rules: ['core', 'catalog', 'emr'],
  review: ['core', 'catalog', 'emr'],
  importer: ['core', 'catalog', 'emr', 'rules'],
  reconciler: ['core', 'catalog', 'emr'],
  insights: ['core', 'catalog', 'emr', 'reconciler'],
  views: ['core', 'catalog', 'emr', 'review', 'importer', 'reconciler', 'insights'],
  aws: ['core', 'catalog', 'emr', 'importer', 'reconciler', 'insights'],
  local: ['core', 'catalog', 'emr', 'reconciler', 'insights'],
  github: ['core', 'catalog', 'emr', 'reconciler', 'insights'],
  cli: [
    'core',
    'catalog',
    'emr',
    'rules',
    'review',
    'importer',
    'reconciler',
    'insights',
    'views',
    'aws',
    'local',
    'github',
  ],
  testkit: ['core', 'catalog', 'emr', 'rules', 'reconciler', 'aws'],
  bench: ['core', 'catalog', 'emr', 'rules', 'reconciler', 'aws', 'local', 'testkit'],
};
const TESTS = ['**/*.test.ts', 'packages/*/test/**'];
const IMPURE_MODULES = builtinModules.filter((name) => !['buffer', 'crypto', 'util', 'zlib'].includes(name));
const THROUGH_A_PORT = 'The reconciler reaches the world, the clock and chance only through its ports.';
const CLOCK_AND_CHANCE = [
  "MemberExpression[object.name='Date'][property.name='now']",
  "MemberExpression[object.name='Math'][property.name='random']",
  "NewExpression[callee.name='Date'][arguments.length=0]",
].map((selector) => ({ selector, message: THROUGH_A_PORT }));

function importRule(name, ...more) {
  const allowed = MAY_IMPORT[name].map((other) => `!@runyard/${other}`);
  const patterns = [
    {
      group: ['@runyard/*', ...allowed],
      message: `${name} may import only: ${MAY_IMPORT[name].join(', ') || 'libraries'}.`,
    },
    { regex: `^(\\.\\./)+(${Object.keys(MAY_IMPORT).join('|')})/src/`, message: 'Import another package by its name.' },
    ...more,
  ];
  return { 'no-restricted-imports': ['error', { patterns }] };
}

export default defineConfig(
  globalIgnores(['**/dist/', '**/generated/', '**/fixtures/', '**/golden/', '.nx/', '.runyard/']),
  js.configs.recommended,
  { linterOptions: { reportUnusedDisableDirectives: 'error' }, rules: { eqeqeq: ['error', 'smart'] } },
  {
    files: ['**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { project: './tsconfig.lint.json', tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-import-type-side-effects': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
      '@typescript-eslint/return-await': ['error', 'error-handling-correctness-only'],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
      // An adapter with nothing to wait for is still `async`, so that its faults reject as the port says.
      '@typescript-eslint/require-await': 'off',
    },
  },
  Object.keys(MAY_IMPORT).map((name) => ({
    files: [`packages/${name}/src/**/*.ts`],
    ignores: TESTS,
    rules: importRule(name),
  })),
  {
    files: ['packages/*/src/**/*.ts'],
    ignores: TESTS,
    plugins: { runyard: { rules: { 'no-folder-circles': noFolderCircles } } },
    rules: { 'runyard/no-folder-circles': 'error' },
  },
  {
    files: ['packages/*/src/**/*.ts'],
    ignores: [...TESTS, 'packages/cli/src/main.ts', 'packages/cli/src/frame/**', 'packages/bench/**'],
    rules: {
      'no-console': 'error',
      'no-restricted-properties': [
        'error',
        ...['stdout', 'stderr'].map((property) => ({
          object: 'process',
          property,
          message: "Only the cli's Printer prints.",
        })),
      ],
    },
  },
  {
    files: ['packages/reconciler/src/**/*.ts'],
    ignores: TESTS,
    rules: {
      ...importRule(
        'reconciler',
        { regex: `^(node:)?(${IMPURE_MODULES.join('|')})$`, message: THROUGH_A_PORT },
        { regex: '^(node:)?crypto$', allowImportNames: ['createHash', 'hash'], message: THROUGH_A_PORT },
      ),
      'no-restricted-globals': [
        'error',
        ...['process', 'fetch', 'performance', 'crypto', 'setTimeout', 'setInterval'].map((name) => ({
          name,
          message: THROUGH_A_PORT,
        })),
      ],
      'no-restricted-syntax': ['error', ...CLOCK_AND_CHANCE],
    },
  },
  {
    files: ['packages/reconciler/src/stages/**/plan*.ts'],
    ignores: TESTS,
    rules: {
      'no-restricted-syntax': [
        'error',
        ...CLOCK_AND_CHANCE,
        { selector: ':function[async=true], Identifier[name=/^(Promise|View|Means)$/]', message: 'A planner is pure.' },
      ],
    },
  },
  {
    // The rule cannot see that the functions in these lists take their types from the list's.
    files: ['packages/insights/src/diagnosis/signatures/*.ts'],
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'off' },
  },
  {
    // Tests need no annotations, and what they parse or match has no type.
    files: TESTS,
    rules: Object.fromEntries(
      [
        'explicit-module-boundary-types',
        'no-explicit-any',
        'no-unsafe-argument',
        'no-unsafe-assignment',
        'no-unsafe-call',
        'no-unsafe-member-access',
        'no-unsafe-return',
      ].map((rule) => [`@typescript-eslint/${rule}`, 'off']),
    ),
  },
);
