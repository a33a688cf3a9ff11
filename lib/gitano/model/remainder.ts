// What two versions of a site differ in beyond their own people and repositories: for someone in
// several groups, in a repository with certain settings or rules, or in just one way.
import { groupBy, inWords, unique, uniqueBy } from '../../model/lists';
import {
  isMove,
  MOVES,
  THE_PUBLIC,
  type Action,
  type Person,
  type Question,
  type Repository,
} from '../../model/question';
import type { Remainder } from '../../model/site';
import { SOMEBODY } from '../../model/survey';
import { differences, type Example, type Member } from '../analysis/difference';
import { formatFacts } from '../lace/format-trace';
import { expandedKeys, keysOf, tryMatch } from '../lace/match';
import { parseClod } from '../sandbox/clod';
import {
  ADMIN_REPOSITORY,
  ANONYMOUS,
  MAIN_RULES,
  MASTER,
  newConfig,
  NO_OWNER,
} from '../vocabulary';
import { VARIABLES } from '../variables';
import type { GitanoSite } from './index';
import { repositoryFor } from './requests';
import { groupsIn, SETTING_KEYS, settingOf } from './people';
import { MOVE_OPERATIONS, ON_REPOSITORY, ON_SITE } from './verbs';

type Versions = [older: GitanoSite, newer: GitanoSite];

export function remainderOf(...versions: Versions): Remainder {
  const [older, newer] = versions;
  const changed = unique(versions.flatMap(({ files }) => [...files.keys()])).filter(
    (path) => older.files.get(path) !== newer.files.get(path),
  );
  const parts = [
    ...(changed.some((path) => path.startsWith('rules/')) ? [inRules(versions)] : []),
    ...(changed.some((path) => path.startsWith('groups/'))
      ? [inGroups(versions), ...inMemberships(versions)]
      : []),
  ];
  const [was, is] = versions.map(({ files }) =>
    [...parseClod(files.get('site.conf') ?? '', 'site.conf')]
      .filter(([key]) => !/name$|^log[._]/.test(key))
      .sort()
      .join(),
  );
  const unread = changed.filter(
    (path) => path.startsWith('global-hooks/') || (path === 'site.conf' && was !== is),
  );
  return {
    questions: parts.flatMap(({ questions }) => questions),
    uncompared: [
      ...unread.map((path) => `${path} changed.`),
      ...parts.flatMap(({ uncompared }) => uncompared),
    ],
  };
}

const differs = ([older, newer]: Versions, question: Question): boolean =>
  older.verdictOn(question).allowed !== newer.verdictOn(question).allowed;

/** With a `person`, what differs for them, given their groups in each version. */
function inRules(versions: Versions, person?: Person): Remainder {
  const [older, newer] = versions;
  const member: Member | undefined = person && {
    name: person.name,
    groups: [older.groupsOf(person), newer.groupsOf(person)],
  };
  const uncompared: string[] = [];
  const questions = (['allow', 'deny'] as const).flatMap((effect) => {
    const examples = [...differences(older.files, newer.files, effect, member)];
    const found = examples.flatMap(
      (example) => (example && shownBy(versions, example, person)) ?? [],
    );
    if (examples.includes(undefined))
      uncompared.push(
        'Not every request could be compared. The rules relate several keys, or have a pattern that cannot be worked out, or a run-time error.',
      );
    const example = examples.find(Boolean);
    if (example && found.length === 0)
      uncompared.push(
        `The rules give ${example.after} in place of ${example.before} for ${formatFacts(example.request)}.`,
      );
    // To start a push is worth naming only where nothing follows from it.
    const telling = found.filter(({ action }) => action.name !== 'start-push');
    return telling.length > 0 ? telling : found;
  });
  return { questions, uncompared: unique(uncompared) };
}

/** The question that the example stands for, if someone could really ask it. */
function shownBy(versions: Versions, example: Example, person?: Person): Question | undefined {
  const question = { ...questionOf(example), ...(person && { person }) };
  const isRight = (one: Question): boolean =>
    differs(versions, one) && versions[1].verdictOn(one).allowed === (example.after === 'allow');
  if (isRight(question)) return question;
  const keyTag = String(example.request.as_keytag ?? example.request.keytag ?? '');
  return versions
    .flatMap((site) => site.ways(question))
    .flatMap((way) =>
      keyTag ? [way, { ...way, words: `with a key tagged ${keyTag}`, keyTag }] : way,
    )
    .map((way) => ({ ...question, action: { ...question.action, way } }))
    .find(isRight);
}

function questionOf({ request, repositoryRules }: Example): Question {
  const text = (key: string): string | undefined => String(request[key] ?? '') || undefined;
  const prefix = text('as_user') ? 'as_' : '';
  const [name = '', groups] = [text(`${prefix}user`), [request[`${prefix}group`] ?? []].flat()];
  const who = name === 'someone' ? 'a new user' : `a user called ${name}`;
  const toCome =
    groups.length > 0 ? `${who} in ${inWords(groups.map((group) => `@${group}`))}` : who;

  const settings = Object.entries(request).flatMap(([key, value]) =>
    SETTING_KEYS.test(key) && value?.length ? [[settingOf(key), value as string] as const] : [],
  );
  const given = [
    ...settings.map(([key, value]) => `${key} is ${value}`),
    ...(repositoryRules ? [`its own rules are: ${repositoryRules.replaceAll('\n', '; ')}`] : []),
  ];
  const place = text('repository') as string;

  const operation = text('operation') as string;
  const verb =
    MOVES.find((move) => MOVE_OPERATIONS[move] === operation) ??
    Object.entries({ ...ON_REPOSITORY, ...ON_SITE }).find(
      ([, one]) => one.operation === operation,
    )?.[0];
  return {
    person: name === ANONYMOUS ? THE_PUBLIC : { name, groups, toCome, isSupposed: true },
    repository: {
      name: place,
      toCome: place === ADMIN_REPOSITORY ? undefined : `a repository such as ${place}`,
      given: given.join(', ') || undefined,
      settings: { ...newConfig(NO_OWNER), ...Object.fromEntries(settings) },
      rules: repositoryRules ? new Map([[MAIN_RULES, repositoryRules]]) : undefined,
    },
    action: {
      name: verb ?? operation,
      ref: text('ref'),
      target: text('key') ?? text('targetuser') ?? text('targetgroup'),
      value: text('value') ?? text('member'),
    },
  };
}

const peopleOfBoth = (versions: Versions): Person[] =>
  uniqueBy(
    versions.flatMap((site) => [...site.people, ...site.peopleToCome()]),
    ({ name }) => name,
  ).filter((one) => versions.every((site) => !site.shutOut(one)));

/** A group that the rules name may bring just one more way, such as an unsigned commit. */
function inMemberships(versions: Versions): Remainder[] {
  const constant = versions
    .flatMap(({ rules }) => rules.matches)
    .filter((match) => keysOf(match).length === 1);
  const marksOf = (person: Person, site: GitanoSite): string => {
    const [user, group] = [person.name, site.groupsOf(person)];
    return constant
      .map((match) => tryMatch(match, { user, group, as_user: user, as_group: group }))
      .join();
  };
  const moved = peopleOfBoth(versions).filter(
    (one) => marksOf(one, versions[0]) !== marksOf(one, versions[1]),
  );
  return groupBy(moved, (one) => versions.map((site) => marksOf(one, site)).join()).map((alike) => {
    const { questions, uncompared } = inRules(versions, alike[0]);
    const all = questions
      .filter(({ action: { name } }) => isMove(name) || name in ON_REPOSITORY || name in ON_SITE)
      .flatMap((question) => alike.map((person) => ({ ...question, person, isSample: true })));
    return { questions: all.filter((question) => differs(versions, question)), uncompared };
  });
}

const PROBES: Action[] = [
  ...['read', 'configure', 'remove-repository'].map((name) => ({ name })),
  ...MOVES.map((name) => ({ name, ref: MASTER })),
];

/** A group that no rule names may still be named by a repository's settings or its own rules. */
function inGroups(versions: Versions): Remainder {
  const [older, newer] = versions;
  const keys = unique(
    newer.rules.matches
      .filter(({ key }) => VARIABLES.membership.keys.test(key))
      .flatMap(expandedKeys),
  );
  const named = new Set(newer.repositories.flatMap((one) => groupsIn(newer, one)));
  const places = (group: string): Repository[] =>
    newer.namesToCome().flatMap((one) => {
      const plain = repositoryFor(one, SOMEBODY);
      return keys
        .filter((key) => SETTING_KEYS.test(key))
        .map(settingOf)
        .map((key) => ({
          ...plain,
          given: `${key} is ${group}`,
          settings: { ...plain.settings, [key]: group },
        }));
    });

  const moved = new Set<string>();
  const questions = peopleOfBoth(versions).flatMap((person) => {
    const [was, is] = [older.groupsOf(person), newer.groupsOf(person)];
    const groups = unique([...was, ...is]).filter(
      (group) => was.includes(group) !== is.includes(group),
    );
    for (const group of groups) moved.add(`@${group}`);
    return groups
      .filter((group) => !named.has(group))
      .flatMap(places)
      .flatMap((repository) => PROBES.map((action) => ({ person, repository, action })))
      .filter((question) => differs(versions, question));
  });
  // A rule may need this group together with a setting, or with another group's name.
  const isOpen = newer.rules.delegates || (questions.length === 0 && keys.length > 0);
  const text = `The members of ${inWords([...moved])} changed, which counts in any repository whose ${newer.rules.delegates ? 'own rules' : 'name or settings'} call for them.`;
  return { questions, uncompared: isOpen && moved.size > 0 ? [text] : [] };
}
