const js = require('@eslint/js');
const { defineConfig } = require('eslint/config');
const globals = require('globals');
const typescript = require('typescript-eslint');

module.exports = defineConfig(
  { ignores: ['dist', '.cache', '.vscode-test'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    files: ['**/*.js'],
    languageOptions: { sourceType: 'commonjs', globals: globals.node },
    rules: { '@typescript-eslint/no-require-imports': 'off', 'no-redeclare': ['error', { builtinGlobals: false }] },
  },
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
  {
    files: ['test/ui/**', 'test/upgrade/**', 'test/support/**', 'test/host/launch.js'],
    languageOptions: { globals: globals.browser },
  },
  {
    files: ['**/*.ts', '**/*.tsx'],
    ignores: ['src/core/formats/json/kernel/assembly/**'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'no-sequences': ['error', { allowInParentheses: false }],
      'no-restricted-syntax': [
        'error',
        { selector: 'PropertyDefinition[definite=true]', message: 'An object is whole once it is constructed.' },
        {
          selector: 'CallExpression[callee.property.name="assign"][arguments.0.type="ThisExpression"]',
          message: 'Assign each field, so that its type is checked.',
        },
        {
          selector:
            'UnaryExpression[operator="void"] > :matches(LogicalExpression, AssignmentExpression, ConditionalExpression)',
          message: 'Write this as statements.',
        },
      ],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-unsafe-assignment': 'error',
      '@typescript-eslint/no-unsafe-return': 'error',
      'no-restricted-imports': ['error', 'node:http', 'node:https', 'node:net', 'node:vm', 'node:child_process'],
    },
  },
  {
    files: ['src/**'],
    ignores: ['src/workbench/prompts.ts'],
    rules: {
      'no-restricted-properties': [
        'error',
        ...['showQuickPick', 'showInputBox'].map((property) => ({
          property,
          message: 'Ask through src/workbench/prompts.ts.',
        })),
      ],
    },
  },
  {
    files: ['src/core/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        'vscode',
        'node:http',
        'node:https',
        'node:net',
        'node:vm',
        'node:child_process',
      ],
      'no-restricted-globals': ['error', 'window', 'document', 'navigator', 'fetch'],
    },
  },
  {
    // It runs the system's cp, with fixed arguments, for what Node has no call for.
    files: ['src/core/bytes/writing/access.ts'],
    rules: { 'no-restricted-imports': ['error', 'vscode', 'node:http', 'node:https', 'node:net', 'node:vm'] },
  },
);
