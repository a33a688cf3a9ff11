#!/usr/bin/env -S node --
// Without the -- above, Node 20 would take our --env-file for its own.
// A checkout runs its TypeScript source, so that an edit needs no build. The package has only dist/.
if (require('node:fs').existsSync(`${__dirname}/../lib/cli/main.ts`)) {
  require('../support/typescript.cjs');
  require('../lib/cli/main.ts');
} else {
  require('../dist/lib/cli/main.js');
}
