import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

// Imports run one way, from the first of these to the last.
const LAYERS = ['cli', 'step-definitions', 'support', 'sandbox', 'lace'];

const forbid = (files, patterns, ignores = []) => ({
  files,
  ignores,
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});
const above = (layer) => ({
  regex: `^(\\.\\./)+(${LAYERS.slice(0, LAYERS.indexOf(layer)).join('|')})(/|$)`,
  message: `Imports run one way: ${LAYERS.join(' → ')}.`,
});
const sandbox = {
  regex: '^(\\.\\./)+sandbox(/|$)',
  message: 'Only support/target.ts knows the sandbox.',
};

export default typescript.config(
  { ignores: ['dist', 'reports'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['{test,bench}/**/*.ts'], extends: [typescript.configs.recommended] },
  {
    files: LAYERS.map((layer) => `${layer}/**/*.ts`),
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  forbid(['step-definitions/**'], [above('step-definitions'), sandbox]),
  forbid(['support/**'], [above('support'), sandbox]),
  forbid(['support/target.ts'], [above('support')]),
  forbid(
    ['support/clients/**'],
    [
      above('support'),
      sandbox,
      { regex: '^chai$|assert|cucumber', message: 'Clients hold no assertions.' },
    ],
  ),
  forbid(['sandbox/**'], [above('sandbox')]),
  forbid(
    ['lace/**'],
    [above('lace'), { regex: '^(node:(?!vm$)|execa|undici)', message: 'lace/ does no I/O.' }],
  ),
);
