import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

export default defineConfig(
  { ignores: ['**/dist/', '**/generated/', '**/.turbo/'] },
  js.configs.recommended,
  ts.configs.strict,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  { files: ['tools/release/test/app/*.js'], languageOptions: { globals: globals.browser } },
  {
    files: ['**/src/**/*.ts', '**/assembly/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    // In AssemblyScript, a namespace is the way to group globals that other files may assign.
    files: ['**/assembly/facility/solution.ts'],
    rules: { '@typescript-eslint/no-namespace': 'off', 'prefer-const': 'off' },
  },
);
