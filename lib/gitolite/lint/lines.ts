// What can be seen to be wrong in a gitolite.conf without asking Gitolite.
import { finding, type Check, type Finding } from '../../model/finding';
import { didYouMean } from '../../model/suggest';
import { expand, keyHolder, type GroupLine, type Statement } from '../conf/statements';
import { refexPitfall } from './refex-pitfalls';
import { isPlainName, type SiteConf } from '../../old/gitolite/site-conf';

export interface Surroundings {
  /** Names in rules that are not people: roles, and the public. */
  notPeople: string[];
  /** Whether a group that no line defines has its members from elsewhere. */
  isDefinedElsewhere(group: string): boolean;
}

/** A finding at a word of a statement, or at its start. */
export function findingAt(
  { files }: SiteConf,
  { file, line }: { file: string; line: number },
  word: string,
  check: Check,
  message: string,
): Finding {
  const text = files.get(file)?.split('\n', line)[line - 1] ?? '';
  const at = [...text.matchAll(/[^\s=]+/g)].find(([one]) => one === word)?.index;
  return finding({ file, line, column: (at ?? text.search(/\S|$/)) + 1 }, check, message);
}

export function lintConf(conf: SiteConf, surroundings: Surroundings): Finding[] {
  return [
    ...conf.statements.flatMap((statement) => [...lintLine(conf, statement, surroundings)]),
    ...lateMembers(conf),
    ...keyless(conf, surroundings),
  ];
}

function* lintLine(conf: SiteConf, line: Statement, around: Surroundings): Generator<Finding> {
  const ignored = (why: string): Finding => findingAt(conf, line, '', 'ignored-line', why);
  if (line.kind === 'unknown') {
    const odd = /[^ -~]/.test(line.text) ? '; it has a character that is not plain ASCII' : '';
    yield ignored(`Gitolite cannot read this line, and ignores it${odd}`);
  }
  if (line.kind === 'include' && line.included.length === 0 && !/[*?[]/.test(line.text))
    yield ignored('this includes nothing: the file is missing, or is already included');
  if ((line.kind === 'rule' || line.kind === 'config') && !line.repo)
    yield ignored('no repo line comes before this, so it applies to nothing');
  for (const name of namesIn(line)) {
    if (!name.startsWith('@') || name === '@all' || conf.groups.has(name)) continue;
    if (around.notPeople.includes(name.slice(1)) || around.isDefinedElsewhere(name)) continue;
    const hint = didYouMean(name, conf.groups.keys()) || '; define it, or remove it';
    yield findingAt(
      conf,
      line,
      name,
      'unknown-group',
      `no line defines ${name}, so it is empty${hint}`,
    );
  }
  for (const name of line.kind === 'repo' ? expand(line.names, conf.groups) : []) {
    if (isPlainName(name) && name.includes('.+'))
      yield ignored(
        `Gitolite takes ${name} for a name, and not a pattern; write ${name.replaceAll('.+', '..*')}`,
      );
  }
  if (line.kind !== 'rule') return;
  for (const word of line.refexes) {
    for (const refex of expand([word], conf.groups)) {
      const pitfall = refexPitfall(refex, line.perm);
      if (pitfall)
        yield {
          ...findingAt(conf, line, word, 'wide-refex', pitfall.message),
          example: { ref: pitfall.ref },
        };
    }
  }
}

function namesIn(line: Statement): string[] {
  if (line.kind === 'rule') return [...line.refexes, ...line.users];
  return line.kind === 'group' ? line.members : line.kind === 'repo' ? line.names : [];
}

/** Within another group, or as a refex, a group gives only the members that it has so far. */
function* lateMembers(conf: SiteConf): Generator<Finding> {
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
      yield {
        ...findingAt(conf, user, name, 'late-member', message),
        example: { user: missed[0] },
      };
    }
  }
}

/** A checkout with no keys at all is taken for a part of a site. */
function keyless(conf: SiteConf, { notPeople }: Surroundings): Finding[] {
  const holders = new Set([...conf.files.keys()].flatMap((path) => keyHolder(path) ?? []));
  if (holders.size === 0) return [];
  const people = new Set(
    expand([...new Set(conf.rules.flatMap(({ users }) => users))], conf.groups),
  );
  return conf.statements.flatMap((line) =>
    (line.kind === 'rule' ? line.users : line.kind === 'group' ? line.members : []).flatMap(
      (user) => {
        if (user.startsWith('@') || holders.has(user) || notPeople.includes(user)) return [];
        if (!people.delete(user)) return [];
        const hint =
          (conf.groups.has(`@${user}`) && `; did you mean @${user}?`) ||
          didYouMean(user, [...holders, ...notPeople]) ||
          (/^[A-Z]+$/.test(user) &&
            '; if it is a role, set ACL_GITOLITE_RC to the rc file that has it') ||
          `; whoever is given keydir/${user}.pub gets these rights`;
        return {
          ...findingAt(conf, line, user, 'no-key', `${user} has no key in keydir${hint}`),
          example: { user },
        };
      },
    ),
  );
}
