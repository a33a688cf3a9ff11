// Whom and what to ask a Gitolite site about.
import { usersOf } from '../../gitolite/conf/statements';
import { isPlainName, regexOf, type SiteConf } from './site-conf';
import { isUsablePath, samplesOfRegex } from '../lace-samples';
import { unique } from '../../model/lists';
import { fillIn, PUBLIC, WHO, type Action, type Person, type Subjects } from '../model';
import { movesOn } from '../refs';
import { asTemplate, examplePeople, namesAround, SOMEBODY } from '../samples';
import { refexMatches, rulesOn, type GitoliteRepository } from './repository';

/** Whoever made a wild repository that is somebody else's. */
export const ANOTHER = 'someone';
export const READ: Action = { name: 'read' };
export const START_PUSH: Action = { name: 'start-push' };
export const CREATE_REPOSITORY: Action = { name: 'create-repository' };
export const CHANGE_FILE = 'change-file';
const PATHS = 'VREF/NAME/';

/** The least text that a pattern accepts, and a likelier name that it accepts too. */
export interface Sample {
  text: string;
  name: string;
}

/** One for each alternative. */
function namesFor(pattern: string, word: string, end = ''): Sample[] {
  const regex = regexOf(`^${pattern}${end}`);
  return (regex ? samplesOfRegex(regex) : []).flatMap((text) => {
    const names = namesAround(text.replace(/(?<=^|\/)x+$/, ''), word);
    const name = [...names, text].find((one) => regex?.test(one));
    return name ? [{ text: asTemplate(text), name: asTemplate(name) }] : [];
  });
}

export function repositoriesOf(
  confs: SiteConf[],
  roles: string[],
  { repository, unborn }: Subjects,
): GitoliteRepository[] {
  const all = unique(confs.flatMap((conf) => conf.repositories));
  // Gitolite takes a plain name with CREATOR in it both ways.
  const isWild = (name: string): boolean => !isPlainName(name) || /\bCREATOR\b/.test(name);
  const real = all.filter(isPlainName).sort();
  const names = all
    .filter(isWild)
    .flatMap((pattern) => namesFor(pattern.replace(/\bCREATOR\b/, SOMEBODY), 'project', '$'))
    .map(({ name }) => name);
  const wanted =
    repository === undefined ? [...names, ...(unborn ? ['project'] : [])] : [repository];
  const examples = unique(wanted)
    .filter((name) => isPlainName(fillIn(name, SOMEBODY)) && !real.includes(name))
    .flatMap((name): GitoliteRepository[] => {
      const owner = name
        .split('/')
        .find((part) => confs.some(({ files }) => usersOf(files, roles).includes(part)));
      const own = { name, example: true, creator: owner ?? WHO, given: `made by ${owner ?? WHO}` };
      const rules = confs.flatMap((conf) => rulesOn(conf, own));
      if (!rules.some(({ perm }) => perm === 'C'))
        return unborn && !name.includes(WHO) ? [{ name, example: true, creator: '' }] : [];
      const others = owner
        ? own
        : {
            ...own,
            name: fillIn(name, ANOTHER),
            creator: ANOTHER,
            given: `made by ${ANOTHER} else`,
          };
      const granted = roles.filter((role) => rules.some(({ users }) => users.includes(role)));
      return unique([
        own,
        others,
        ...granted.map((role) => ({
          ...others,
          role,
          given: `${others.given}, with ${WHO} in ${role}`,
        })),
      ]);
    });
  return [...real.map((name) => ({ name })), ...examples];
}

/** The users of every version and the public, and if they are wanted a new member of each group. */
export function peopleOf(confs: SiteConf[], roles: string[], { unborn }: Subjects): Person[] {
  const users = unique(confs.flatMap(({ files }) => usersOf(files, roles))).sort();
  const real = [...users.filter((name) => name !== PUBLIC), PUBLIC].map((name) => ({
    name,
    groups: [],
  }));
  if (!unborn) return real;
  const groups = confs.flatMap(({ statements, groups }) => {
    const used = new Set(statements.flatMap((line) => (line.kind === 'rule' ? line.users : [])));
    for (const line of statements.toReversed())
      if (line.kind === 'group' && used.has(line.name))
        for (const member of line.members) used.add(member);
    return [...groups.keys()].filter((group) => used.has(group));
  });
  return [...real, ...examplePeople([[], ...unique(groups).map((group) => [group])], users)];
}

/** Reading, each move on one ref of each kind, and a change to each file that these refexes name. */
export function actionsFor(refexes: string[]): Action[] {
  const onRefs = refexes.filter((refex) => refex.startsWith('refs/'));
  const refs = onRefs.flatMap((refex) => refsFor(refex).map(({ name }) => name));
  const signature = (ref: string): string =>
    onRefs.map((refex) => refexMatches(refex, ref, SOMEBODY) ?? ref).join();
  const paths = unique(refexes.flatMap(filesFor).map(({ name }) => name));
  return [
    READ,
    ...movesOn(refs, signature),
    ...paths.map((target) => ({ name: CHANGE_FILE, target })),
  ];
}

export const refsFor = (refex: string): Sample[] =>
  refex.startsWith('refs/') ? namesFor(refex.replace('/USER/', `/${SOMEBODY}/`), 'fix') : [];

export function filesFor(refex: string): Sample[] {
  const pattern = refex.replace('/USER/', `/${SOMEBODY}/`).slice(PATHS.length);
  return refex.startsWith(PATHS)
    ? namesFor(pattern, 'file').filter(({ name }) => isUsablePath(name))
    : [];
}
