// Cucumber loads plugins with import(), which cannot read TypeScript.
module.exports = require('./plugin').plugin;
