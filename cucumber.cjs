require('./support/typescript.cjs');

module.exports = require('./support/config').configure();
