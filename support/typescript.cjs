// Lets require() load TypeScript, through ts-node, which is itself loaded by the first such file.
require.extensions['.ts'] = (module, path) => {
  delete require.extensions['.ts'];
  // Its cache for the compiler, which is not loaded, would stay behind in the temporary folder.
  process.env.DISABLE_V8_COMPILE_CACHE ??= '1';
  const { prepareStackTrace } = Error;
  require('ts-node').register({
    transpileOnly: true,
    transpiler: require.resolve('./run/transpiler.cjs'),
    compiler: require.resolve('./run/compiler.cjs'),
    // Steps are required, whatever the project's tsconfig.json and package.json say.
    skipProject: true,
    moduleTypes: { '/**/*.ts': 'cjs' },
  });
  // Sucrase keeps line numbers, and mapping the trace that Cucumber takes of each step is slow.
  Error.prepareStackTrace = prepareStackTrace;
  require.extensions['.ts'](module, path);
};
