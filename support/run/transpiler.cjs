// ts-node's transpiler: Sucrase, with a cache by content. Transpiling would otherwise be a third of
// a short run.
const { createHash } = require('node:crypto');
const { mkdirSync, readFileSync, renameSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');

const sucrase = require.resolve('sucrase/package.json');
const cache = join(dirname(sucrase), '..', '.cache', `gitano-acl-${require(sucrase).version}`);
// Sucrase keeps line numbers, so there is nothing to map.
const sourceMapText = '{"version":3,"names":[],"mappings":""}';

function transpile(source, { fileName: filePath }) {
  const cached = join(cache, createHash('sha1').update(source).digest('hex'));
  try {
    return { outputText: readFileSync(cached, 'utf8'), sourceMapText };
  } catch {
    const options = { transforms: ['typescript', 'imports'], disableESTransforms: true, filePath };
    const { code } = require('sucrase').transform(source, options);
    keep(cached, code);
    return { outputText: code, sourceMapText };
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

exports.create = () => ({ transpile });
