// Cucumber's JUnit formatter, which by itself mends only the first `]]>` of a text.
const { createRequire } = require('node:module');
const { printable } = require('./text');

const beside = createRequire(require.resolve('@cucumber/cucumber'));
const junit = beside('@cucumber/junit-xml-formatter').default;
/** Stands for `]]>` meanwhile. No printable text has it. */
const MARK = '\uFDD0';

const hide = (_, value) =>
  typeof value === 'string' ? printable(value).replaceAll(']]>', MARK) : value;
const restore = (xml) =>
  xml
    .replace(/<!\[CDATA\[.*?\]\]>/gs, (text) => text.replaceAll(MARK, ']]]]><![CDATA[>'))
    .replaceAll(MARK, ']]&gt;');

module.exports = {
  ...junit,
  formatter: (context) =>
    junit.formatter({
      ...context,
      on: (key, handle) =>
        context.on(key, (message) => {
          if (!message.attachment) handle(JSON.parse(JSON.stringify(message, hide)));
        }),
      write: (xml) => context.write(restore(xml)),
    }),
};
