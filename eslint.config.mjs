import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import ts from 'typescript';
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
  'report',
  'gherkin',
  'claims',
  'actions',
  'world.ts',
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
    'support/run/!(target.ts|sandbox-target.ts)',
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

const imports = new Map();

/** The project's files that a file imports, or takes types from. */
function importsOf(file) {
  if (!imports.has(file)) {
    const names = ts.preProcessFile(readFileSync(file, 'utf8')).importedFiles;
    const paths = names.flatMap(({ fileName }) =>
      fileName.startsWith('.')
        ? ['.ts', '/index.ts'].map((end) => join(dirname(file), fileName) + end)
        : [],
    );
    imports.set(file, paths.filter(existsSync));
  }
  return imports.get(file);
}

/** import-x/no-cycle passes over imports of types. */
const noCircle = {
  create: (context) => ({
    Program(node) {
      const start = context.filename;
      const ways = new Map(importsOf(start).map((file) => [file, [file]]));
      for (const [file, way] of ways)
        for (const next of importsOf(file)) if (!ways.has(next)) ways.set(next, [...way, next]);
      const circle = ways.get(start)?.map((file) => relative(context.cwd, file));
      if (circle)
        context.report({ node, message: `Imports run in a circle: ${circle.join(' → ')}.` });
    },
  }),
};

export default typescript.config(
  { ignores: ['dist', 'reports'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['{test,bench}/**/*.ts'], extends: [typescript.configs.recommended] },
  {
    files: TOP.map((folder) => `${folder}/**/*.ts`),
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { 'import-x': importX, project: { rules: { 'no-circle': noCircle } } },
    settings: {
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/extensions': ['.ts'],
      'import-x/resolver-next': [createNodeResolver({ extensions: ['.ts', '.js'] })],
    },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'project/no-circle': 'error',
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
      regex: '^(node:(?!vm$|path$)|execa|undici)|/system/(?!bytes$)',
      message: 'The model and the rule languages do no I/O.',
    }),
  },
);
