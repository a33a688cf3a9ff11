// What is wrong or doubtful in a gitolite-admin checkout. Gitolite says which rule decides what.
import { inOrder, notAccepted, type Finding } from '../../model/finding';
import { InvalidRules } from '../../model/site';
import { textOf } from '../conf/bytes';
import { MAIN_CONF, type Files } from '../conf/statements';
import { Oracle, type GitoliteOptions } from '../engine/oracle';
import { readKeys } from '../keys';
import { notApplied } from '../not-applied';
import { GitoliteSite } from '../site';
import { PUBLIC_READERS } from '../site/names';
import { askingOracle } from '../site/referee';
import { refusedByStock } from '../stock-rc';
import { placeName, WrittenConf } from './conf';
import { lintLines } from './lines';
import { lintLogins, lockOut } from './logins';
import { lintReach } from './reach';
import { lintSudo } from './sudo';

/** The warnings that a check of our own gives with a place. */
const PLACED =
  /^(possible undeclared group|syntax error|doesn't make sense|included file not found|expanding)|already included$/;

export async function lintGitolite(files: Files, options: GitoliteOptions): Promise<Finding[]> {
  const [conf, keys] = [new WrittenConf(files), readKeys(files, options)];
  const oracle = new Oracle(options);
  try {
    const compiled = await oracle.compile(files).catch((error: Error) => {
      if (error instanceof InvalidRules) return error;
      throw error;
    });
    const rc = await oracle.rc();
    const publicUsers = [...PUBLIC_READERS, ...(rc.httpUser ? [rc.httpUser] : [])];
    const notPeople = ['CREATOR', ...rc.roles, ...publicUsers];
    const hasProgram = rc.leftOut.includes('GROUPLIST_PGM');
    const findings = [
      ...notApplied(files, keys),
      ...(options.gitoliteRc ? [] : refusedByStock(conf.statements)),
    ];

    if (compiled instanceof Error) {
      const refused = refusal(conf, compiled.message);
      const others = lintLines(conf, notPeople, () => true);
      findings.push(refused, ...others.filter((one) => placeName(one) !== placeName(refused)));
    } else {
      // It is given no keys, so that a rule is judged as if all its people could log in.
      const referee = askingOracle(oracle);
      const site = new GitoliteSite(files, { ...compiled, rc, keys: [] }, referee);
      const { groupLines, folders } = compiled.tables;
      const defined = new Set(groupLines.map(({ group }) => group));
      const hasTemplates = [...folders.values()].some(({ templates }) => templates.length > 0);
      const isDefined = (group: string): boolean =>
        defined.has(group) || (site.groups.includes(group.slice(1)) ? hasProgram : hasTemplates);
      const lockedOut = await lockOut(conf, site, keys);
      const isSudoOff = options.gitoliteRc !== undefined && !rc.features.includes('sudo');
      findings.push(
        ...compiled.warnings.filter((one) => !PLACED.test(one)).map((one) => warning(conf, one)),
        ...lintLines(conf, notPeople, isDefined),
        ...lintLogins(conf, site, keys, { notPeople, hasProgram }),
        // In a lock-out, the administrators themselves would be taken for delegates.
        ...(lockedOut.length > 0 ? lockedOut : await lintSudo(conf, site, isSudoOff)),
        ...(await lintReach({ conf, site, referee, publicUsers, places: compiled.places })),
      );
    }
    return notAccepted(inOrder(findings), files).map((one) => ({ ...one, file: textOf(one.file) }));
  } finally {
    oracle.stop();
  }
}

function refusal(conf: WrittenConf, message: string): Finding {
  const [place = '', file = MAIN_CONF, line = 1] = /(conf\/.+?):(\d+)/.exec(message) ?? [];
  const word = /'(.+)'/.exec(message)?.[1]?.replace(/^refs\/heads\//, '');
  const here = place ? message.replace(place, 'this line') : message;
  return conf.finding({ file, line: Number(line), word }, 'compile', here.replace(/\.$/, ''));
}

/** Gitolite's warnings name a word, and give no place. */
function warning(conf: WrittenConf, message: string): Finding {
  const [, subconf] = /subconf '(.+)' attempting/.exec(message) ?? [];
  const [, word = ''] = (!subconf && /'([^']+)'/.exec(message)) || (/(\S+)$/.exec(message) ?? []);
  const lines = conf.statements.filter((line) => !subconf || line.subconf === subconf);
  const { file = MAIN_CONF, line = 1 } =
    lines.find(({ text }) => text.split(' ').includes(word)) ??
    lines.find(({ text }) => text.includes(word)) ??
    {};
  const cause = message.replace(word, '');
  return conf.finding({ file, line, word }, 'ignored-line', `Gitolite warns: ${message}`, {
    cause,
  });
}
