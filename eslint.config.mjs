import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import typescript from 'typescript-eslint';

// Each folder may import only from those after it.
const TOP = [
  'lib/cli',
  'step-definitions',
  'support',
  'lib/gitolite',
  'lib/gitano',
  'lib/sandbox',
  'lib/model',
  'lib/system',
];
const SUPPORT = [
  'shell',
  'actions',
  'report',
  'gherkin',
  'scenario',
  'run',
  'cleanup',
  'clients',
  'ssh',
  'tasks',
].map((folder) => `support/${folder}`);

const oneWay = (folders) =>
  folders.slice(1).map((target, index) => ({
    target,
    from: folders.slice(0, index + 1),
    message: `Imports run one way: ${folders.join(' → ')}.`,
  }));
const onlyTargetKnowsTheSandbox = {
  target: [
    'step-definitions',
    'support/!(run)/**',
    'support/!(servers).ts',
    'support/run/!(target.ts)',
  ],
  from: ['lib/sandbox', 'lib/gitano/sandbox', 'lib/gitolite/sandbox'],
  message: 'Steps reach the sandbox through its doors, as they reach a live server.',
};
const forbid = (...patterns) => ({
  'no-restricted-imports': [
    'error',
    {
      patterns: [
        { regex: 'child_process', message: 'Start it with system/child.ts.' },
        ...patterns,
      ],
    },
  ],
});

export default typescript.config(
  { ignores: ['dist', 'reports'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['{test,bench}/**/*.ts'], extends: [typescript.configs.recommended] },
  {
    files: TOP.map((folder) => `${folder}/**/*.ts`),
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/extensions': ['.ts'],
      'import-x/resolver-next': [createNodeResolver({ extensions: ['.ts', '.js'] })],
    },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'import-x/no-restricted-paths': [
        'error',
        {
          zones: [
            ...oneWay(TOP),
            ...oneWay(['lib/gitano', 'lib/gitolite']),
            ...oneWay(SUPPORT),
            onlyTargetKnowsTheSandbox,
          ],
        },
      ],
      ...forbid(),
    },
  },
  {
    files: ['support/{clients,ssh}/**'],
    rules: forbid({ regex: '^chai$|assert|cucumber', message: 'Clients hold no assertions.' }),
  },
  {
    files: ['lib/{model,gitano/lace,gitano/analysis,gitolite/conf}/**'],
    rules: forbid({
      regex: '^(node:(?!vm$|path$)|execa|undici)|/system/',
      message: 'The model and the rule languages do no I/O.',
    }),
  },
);
