// Cucumber loads formatters with import(), which cannot read TypeScript.
const { abandon } = require('../run/abandon');
const { Terminal } = require('./terminal');

module.exports = {
  type: 'formatter',
  formatter({ stream }) {
    if (!Terminal.isFed)
      abandon(
        "--plugin has replaced gitano-acl's own. Name yours in configure({ plugin: [...] }).",
      );
    Terminal.current = new Terminal(stream);
    return () => (Terminal.current = undefined);
  },
};
