// Builds dist/, which is what the package ships: compiled code, and every file that it reads.
const { execFileSync } = require('node:child_process');
const { cpSync, rmSync } = require('node:fs');
const { include } = require('../tsconfig.json');

rmSync('dist', { recursive: true, force: true });
// Types are checked by "npm run lint".
execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '--noCheck'], {
  stdio: 'inherit',
});
// npm leaves symbolic links out of a package, so they are followed.
const filter = (path) => !path.endsWith('.ts');
for (const folder of ['features', 'rulesets', ...include])
  cpSync(folder, `dist/${folder}`, { recursive: true, dereference: true, filter });
