// What is wrong or doubtful in a gitolite-admin checkout.

import { inOrder, notAccepted, type Finding, type LintOptions } from '../../model/finding';
import { withChains } from '../../model/lint-chains';
import { newcomers } from '../../model/people';
import { InvalidRules } from '../../model/site';
import { textOf } from '../../system/bytes';
import { mayChangeConf } from '../administrators';
import { MAIN_CONF, type Files } from '../conf/statements';
import { knowsRc } from '../engine/home';
import { Oracle, type GitoliteOptions, type Rc } from '../engine/oracle';
import { readKeys } from '../keys';
import { notApplied } from '../not-applied';
import { GitoliteSite } from '../site';
import { PUBLIC_READERS } from '../site/names';
import { refusedByStock } from '../stock-rc';
import { placeName, WrittenConf } from './conf';
import { adviser } from './cures';
import { lintLines } from './lines';
import { lintLogins, lockOut } from './logins';
import { lintReach } from './reach';
import { lintServer } from './server';
import { lintSudo } from './sudo';

/** The warnings that a check of our own gives with a place. */
const PLACED =
  /^(possible undeclared group|syntax error|doesn't make sense|included file not found|expanding)|already included$/;

export async function lintGitolite(
  files: Files,
  options: GitoliteOptions & LintOptions,
): Promise<Finding[]> {
  const [conf, keys] = [new WrittenConf(files), readKeys(files, options)];
  const oracle = new Oracle(options);
  try {
    const compiled = await oracle.compile(files).catch((error: Error) => {
      if (error instanceof InvalidRules) return error;
      throw error;
    });
    const rc = await oracle.rc();
    const notPeople = ['CREATOR', ...rc.roles, ...publicUsers(rc)];
    const hasProgram = rc.leftOut.includes('GROUPLIST_PGM');
    let findings = [
      ...notApplied(files, keys),
      ...(knowsRc(options) ? [] : refusedByStock(conf.statements)),
    ];

    if (compiled instanceof Error) {
      const refused = refusal(conf, compiled.message);
      const others = lintLines(conf, notPeople, () => true);
      findings = inOrder([
        ...findings,
        refused,
        ...others.filter((one) => placeName(one) !== placeName(refused)),
      ]);
    } else {
      const site = new GitoliteSite(files, { ...compiled, rc, keys }, oracle);
      const { groupLines, folders } = compiled.tables;
      const defined = new Set(groupLines.map(({ group }) => group));
      const hasTemplates = [...folders.values()].some(({ templates }) => templates.length > 0);
      const isDefined = (group: string): boolean =>
        defined.has(group) || (site.groups.includes(group.slice(1)) ? hasProgram : hasTemplates);
      findings.push(
        ...compiled.warnings.filter((one) => !PLACED.test(one)).map((one) => warning(conf, one)),
        ...lintLines(conf, notPeople, isDefined),
        ...lintLogins(conf, site, keys, {
          notPeople,
          hasProgram: hasProgram && !options.snapshot?.groups,
        }),
        ...(options.errorsOnly ? [] : lintServer(conf, site, keys)),
      );
      findings = await withRights(findings, conf, site, options);
    }
    return notAccepted(findings, files).map((one) => ({ ...one, file: textOf(one.file) }));
  } finally {
    oracle.stop();
  }
}

const publicUsers = ({ httpUser }: Rc): string[] => [
  ...PUBLIC_READERS,
  ...(httpUser ? [httpUser] : []),
];

/** Adds the findings that rest on who may do what. */
async function withRights(
  findings: Finding[],
  conf: WrittenConf,
  site: GitoliteSite,
  options: GitoliteOptions & LintOptions,
): Promise<Finding[]> {
  const { files, reading, oracle } = site;
  // With no keys, a rule is judged as if all its people could log in.
  const keyless = new GitoliteSite(files, { ...reading, keys: [] }, oracle);
  const people = [...site.people, ...newcomers(site)];
  const verdicts = await mayChangeConf(keyless, people);
  const lockedOut = lockOut(conf, reading.keys, people, verdicts);
  if (options.errorsOnly) return inOrder([...findings, ...lockedOut]);

  const administrators = new Set(people.filter((_, at) => verdicts[at]?.allowed));
  const isSudoOff = knowsRc(options) && !site.conf.hasFeature('sudo');
  const all = inOrder([
    ...findings,
    ...lockedOut,
    ...lintReach(conf, site, publicUsers(reading.rc), administrators),
    // In a lock-out, the administrators themselves would be taken for delegates.
    ...(lockedOut.length > 0 ? [] : await lintSudo(conf, site, isSudoOff)),
  ]);
  const others = people.filter((person) => !administrators.has(person));
  return withChains(all, site, others, adviser(conf, site), MAIN_CONF);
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
