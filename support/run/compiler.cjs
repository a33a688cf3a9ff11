// ts-node's `compiler`. It would load all of TypeScript, for a third of a second in every process,
// though with a transpiler it reads only these.
module.exports = {
  version: '4.0.0',
  sys: { newLine: '\n', useCaseSensitiveFileNames: true },
  libs: [],
  ScriptTarget: {},
  ModuleKind: {},
  JsxEmit: { Preserve: 1 },
  parseJsonConfigFileContent: () => ({ options: {}, errors: [] }),
  createGetCanonicalFileName: () => (name) => name,
};
