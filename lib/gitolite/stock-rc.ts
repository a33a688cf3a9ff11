// With no rc file, any `config` line is taken to be allowed. A stock server refuses most.
import { finding, type Finding } from '../model/finding';
import { groupBy } from '../model/lists';
import { readConf, type ConfigLine, type Files, type Statement } from './conf/statements';
import { isConf } from './engine/admin-files';

/** Gitolite's own UNSAFE_PATT. Its GIT_CONFIG_KEYS is empty, which allows only `option` lines. */
const UNSAFE = /[`~#$&()|;<>]/;
const SETTING = /\b(config|option|desc|owner|category)\b/;

export function refusedByStock(statements: Statement[]): Finding[] {
  return statements.flatMap((line) => {
    const needs = line.kind === 'config' ? needsOf(line) : [];
    const message = `no rc file was given, and a stock server refuses this line, and with it the whole conf, so that the old rules and keys stay in force; the answers hold only if ${needs.join(' and ')}; set ACL_GITOLITE_RC to check`;
    return needs.length > 0 ? finding({ ...line, column: 1 }, 'stock-rc', message) : [];
  });
}

function needsOf({ key, value }: ConfigLine): string[] {
  const unsafe = UNSAFE.exec(value)?.[0];
  return [
    ...(/^gitolite-options\./i.test(key) ? [] : [`GIT_CONFIG_KEYS allows ${key}`]),
    ...(unsafe ? [`UNSAFE_PATT allows "${unsafe}" in a value`] : []),
  ];
}

/** For `Site.notes`: one for each cause. */
export function stockNotes(files: Files): string[] {
  const mayHaveSome = [...files].some(([path, text]) => isConf(path) && SETTING.test(text));
  const statements = mayHaveSome ? readConf(files) : [];
  return groupBy(refusedByStock(statements), ({ message }) => message).map(([first, ...rest]) => {
    const more = rest.length > 0 ? ` and ${rest.length} more` : '';
    return `${first.file}:${first.line}${more}: ${first.message}.`;
  });
}
