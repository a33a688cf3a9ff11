// Builds dist/, which is what the package ships: compiled code, features and rulesets.
const { execFileSync } = require('node:child_process');
const { cpSync, rmSync } = require('node:fs');

const COPIED = [
  'features',
  'rulesets',
  'cli/templates',
  'sandbox/gitano/lua/runtime.lua',
  'sandbox/gitolite/perl',
  'support/plugin-entry.cjs',
  'support/typescript.cjs',
  'support/run/transpiler.cjs',
  'support/run/compiler.cjs',
];

rmSync('dist', { recursive: true, force: true });
// Types are checked by "npm run lint".
execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '--noCheck'], {
  stdio: 'inherit',
});
// npm leaves symbolic links out of a package. Node 22 follows nested ones only when given a filter.
for (const path of COPIED)
  cpSync(path, `dist/${path}`, { recursive: true, dereference: true, filter: () => true });
