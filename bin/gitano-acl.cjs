#!/usr/bin/env node
// A checkout runs its TypeScript source, so that an edit needs no build. The package has only dist/.
if (require('node:fs').existsSync(`${__dirname}/../cli/main.ts`)) {
  require('../support/typescript.cjs');
  require('../cli/main.ts');
} else {
  require('../dist/cli/main.js');
}
