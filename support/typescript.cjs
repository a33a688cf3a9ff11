// Lets require() load TypeScript. Results are cached by content, as transpiling would otherwise be
// a third of a short run. Sucrase keeps line numbers, so no source maps are needed.
const { createHash } = require('node:crypto');
const { mkdirSync, readFileSync, renameSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { addHook } = require('pirates');

const sucrase = require.resolve('sucrase/package.json');
const cache = join(dirname(sucrase), '..', '.cache', `gitano-acl-${require(sucrase).version}`);

function transpile(source, filePath) {
  const cached = join(cache, createHash('sha1').update(source).digest('hex'));
  try {
    return readFileSync(cached, 'utf8');
  } catch {
    const options = { transforms: ['typescript', 'imports'], disableESTransforms: true, filePath };
    const { code } = require('sucrase').transform(source, options);
    keep(cached, code);
    return code;
  }
}

function keep(path, code) {
  try {
    mkdirSync(cache, { recursive: true });
    writeFileSync(`${path}.${process.pid}`, code);
    renameSync(`${path}.${process.pid}`, path);
  } catch {
    // A read-only installation only starts more slowly.
  }
}

addHook(transpile, { exts: ['.ts'] });
