require('sucrase/register/ts');

module.exports = require('./support/config').configure();
