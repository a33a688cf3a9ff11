// What can be seen to be wrong in the lines of a conf, without asking Gitolite who may do what.

import type { Finding } from '../../model/finding';
import { didYouMean } from '../../model/suggest';
import {
  expand,
  fullRefex,
  type GroupLine,
  type RuleLine,
  type Statement,
} from '../conf/statements';
import { isPlainName } from '../conf/tables';
import { PATH_RULE } from '../site/names';
import { placeName, type WrittenConf } from './conf';
import { refexPitfall } from './refex-pitfalls';

/** With one of these between them, refexes are an expression for the sugar refex-expr. */
const OPERATOR = /^(and|not|or|xor|\+|-|==|-(lt|gt|eq|le|ge|ne))$/;

const NO_CREATOR =
  'a repository has no creator until it exists, so CREATOR is nobody in a C rule; to let each user create under their own name, write @all';

/** As Gitolite 2 had it. */
export const letsCreatorCreate = (line: Statement): boolean =>
  line.kind === 'rule' && line.perm === 'C' && line.users.includes('CREATOR');

/** `isDefined` tells whether a group that no line defines has its members from elsewhere. */
export function lintLines(
  conf: WrittenConf,
  notPeople: string[],
  isDefined: (group: string) => boolean,
): Finding[] {
  const isUnknown = (name: string): boolean =>
    /^@(?!all$)/.test(name) &&
    !conf.groups.has(name) &&
    !notPeople.includes(name.slice(1)) &&
    !isDefined(name);
  const own = conf.statements.flatMap((line) => [
    ...whyIgnored(conf, line).map((why) => conf.finding(line, 'ignored-line', why)),
    ...namesIn(line)
      .filter(isUnknown)
      .map((word) => unknownGroup(conf, line, word)),
    ...pitfalls(conf, line),
    ...(letsCreatorCreate(line)
      ? [conf.finding({ ...line, word: 'CREATOR' }, 'creator-creates', NO_CREATOR)]
      : []),
  ]);
  const told = new Set(own.map(placeName));
  return [
    ...own,
    ...withoutRules(conf).filter((one) => !told.has(placeName(one))),
    ...lateMembers(conf),
  ];
}

function whyIgnored(conf: WrittenConf, line: Statement): string[] {
  if (line.kind === 'unknown') {
    const odd = /[^ -~]/.test(line.text) ? '; it has a character that is not plain ASCII' : '';
    return [`Gitolite cannot read this line, and ignores it${odd}`];
  }
  if (line.kind === 'include' && line.included.length === 0 && !/[*?[]/.test(line.text))
    return ['this includes nothing: the file is missing, or is already included'];
  if ((line.kind === 'rule' || line.kind === 'config') && !line.repo)
    return ['no repo line comes before this, so it applies to nothing'];
  return (line.kind === 'repo' ? expand(line.names, conf.groups) : [])
    .filter((name) => isPlainName(name) && name.includes('.+'))
    .map(
      (name) =>
        `Gitolite takes ${name} for a name, and not a pattern; write ${name.replaceAll('.+', '..*')}`,
    );
}

function namesIn(line: Statement): string[] {
  if (line.kind === 'rule') return [...line.refexes, ...line.users];
  return line.kind === 'group' ? line.members : line.kind === 'repo' ? line.names : [];
}

function unknownGroup(conf: WrittenConf, line: Statement, word: string): Finding {
  const hint = didYouMean(word, conf.groups.keys()) || '; define it, or remove it';
  const message = `no line defines ${word}, so it is empty${hint}`;
  return conf.finding({ ...line, word }, 'unknown-group', message);
}

function pitfalls(conf: WrittenConf, line: Statement): Finding[] {
  if (line.kind !== 'rule' || line.refexes.some((word) => OPERATOR.test(word))) return [];
  const deniesEveryFile = ({ repo, perm, refexes, users }: RuleLine): boolean =>
    repo === line.repo &&
    perm === '-' &&
    refexes.some((refex) => fullRefex(refex) === PATH_RULE) &&
    (users.includes('@all') || line.users.every((user) => users.includes(user)));
  return line.refexes.flatMap((word) =>
    expand([word], conf.groups)
      .flatMap((refex) => refexPitfall(refex, line.perm) ?? [])
      .filter(({ check }) => check !== 'quoted-path' || !conf.rules.some(deniesEveryFile))
      .map(({ check, cause, message, ref }) =>
        conf.finding({ ...line, word }, check, message, { cause, example: { ref } }),
      ),
  );
}

/** Each `repo` line starts afresh, so two in a row do not share the rules below them. */
function withoutRules(conf: WrittenConf): Finding[] {
  const used = new Set(conf.statements.map((line) => 'repo' in line && line.repo));
  return conf.statements.flatMap((line, at) => {
    if (line.kind !== 'repo' || used.has(line)) return [];
    const next = conf.statements[at + 1];
    const cure =
      next?.kind === 'repo' && next.file === line.file
        ? `to share the rules below, put the names on one line: ${line.text} ${next.names.join(' ')}`
        : 'give it a rule, or remove it';
    const message = `${line.text} has no rules, so it does nothing, and creates no repository; ${cure}`;
    return conf.finding(line, 'ignored-line', message, { cause: 'no rules' });
  });
}

/** Within another group, or as a refex, a group gives only the members that it has so far. */
function* lateMembers(conf: WrittenConf): Generator<Finding> {
  const soFar = new Map<string, Set<string>>();
  const uses = new Map<string, Statement[]>();
  const told = new Set<Statement>();
  const lacks = (user: Statement, member: string): boolean =>
    user.kind !== 'group' || !conf.groups.get(user.name)?.has(member);
  for (const line of conf.statements) {
    const copied = line.kind === 'group' ? line.members : line.kind === 'rule' ? line.refexes : [];
    if (line.kind === 'group') yield* extend(line);
    for (const name of copied.filter((one) => conf.groups.has(one)))
      if (!uses.get(name)?.push(line)) uses.set(name, [line]);
  }

  function* extend({ name, members, file, line }: GroupLine): Generator<Finding> {
    const known = soFar.get(name) ?? new Set();
    const added = expand(members, soFar).filter((member) => known.size < known.add(member).size);
    soFar.set(name, known);
    for (const user of uses.get(name) ?? []) {
      const missed = added.filter((member) => lacks(user, member));
      if (missed.length === 0 || told.has(user)) continue;
      told.add(user);
      const message = `this takes ${name} as it is so far, and so misses ${missed.join(' ')}, which ${file}:${line} adds; move that line above this one`;
      const example = user.kind === 'group' ? { user: missed[0] } : undefined;
      yield conf.finding({ ...user, word: name }, 'late-member', message, { example });
    }
  }
}
