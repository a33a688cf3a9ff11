// `coverage` and `mutate` on Gitolite.
import { compare, isProvedSame } from '../model/compare';
import { uniqueBy } from '../model/lists';
import type { Mutator } from '../model/mutant';
import { CannotBeWorkedOut } from '../model/pattern';
import { fillIn, THE_PUBLIC, type Person } from '../model/question';
import type { Site, Verb } from '../model/site';
import { survey } from '../model/survey';
import { readConf } from './conf/statements';
import { OPERATIONS } from './explain';
import { confMutants, extraConfAllows } from './mutants';
import { FILE_VERBS } from './site/remainder';

const placeOf = ({ file, line }: { file: string; line: number }): string => `${file}:${line}`;

export const mutator: Mutator = {
  rules: ({ files }) =>
    uniqueBy(
      readConf(files).flatMap(({ kind, file, line, text }) =>
        kind === 'rule' ? { file, line, text } : [],
      ),
      placeOf,
    ),

  async unreachable(site, rules) {
    try {
      const deciding = await decidingLines(site);
      // Only a program can tell whether a push meets any other VREF.
      return rules.filter(
        (rule) => !deciding.has(placeOf(rule)) && !/\sVREF\/(?!NAME\/)/.test(rule.text),
      );
    } catch (error) {
      if (error instanceof CannotBeWorkedOut) return [];
      throw error;
    }
  },

  mutants: ({ files }, withExtraAllows) => [
    ...confMutants(files),
    ...(withExtraAllows ? extraConfAllows() : []),
  ],

  async compare(original, mutant) {
    const difference = await compare(original, mutant);
    const change = difference.changes.find(({ isGain }) => isGain) ?? difference.changes[0];
    const action = change?.turns[0]?.action;
    if (!change || !action) return { equivalent: isProvedSame(difference) };
    const { name: user, toCome } = difference.people[change.people()[0] ?? 0] as Person;
    const { name, creator, roles } = change.repository;
    const own = (text?: string): string | undefined => text && fillIn(text, user);
    // To move a tag at all takes the right to rewind.
    const isOfTag = action.name === 'fast-forward' && action.ref?.startsWith('refs/tags/');
    const request = {
      user,
      who: toCome,
      repository: own(name),
      perm: isOfTag ? '+' : (OPERATIONS.find((one) => one[2] === action.name)?.[1] ?? 'W'),
      ref: own(action.ref ?? (action.target && `VREF/NAME/${action.target}`)) ?? 'any',
      creator: own(creator),
      role: roles?.[0]?.[0],
    };
    const [before, after] = change.isGain
      ? (['deny', 'allow'] as const)
      : (['allow', 'deny'] as const);
    return { equivalent: false, example: { request, before, after } };
  },
};

/** The lines that decide anything for anyone, in any repository. */
async function decidingLines(site: Site): Promise<Set<string>> {
  const verbs: Verb[] = [
    ...OPERATIONS.map(([operation, , name]) => ({
      name,
      subject: /ref|merge/.test(operation) ? ('ref' as const) : undefined,
    })),
    ...FILE_VERBS,
  ];
  const people = [...site.people, ...site.peopleToCome(), THE_PUBLIC];
  const repositories = [...site.repositories, ...(await site.repositoriesToCome({ varied: true }))];
  const surveys = [
    await survey([site], { people, repositories, verbs }),
    await survey([site], {
      people: [THE_PUBLIC],
      repositories,
      verbs: [{ name: 'read' }],
      door: 'cgit',
    }),
  ];
  const rows = surveys.flatMap((access) => access.repositories.flatMap((one) => one.rows));
  return new Set(rows.flatMap(({ verdicts }) => verdicts.flat().map(({ decidedBy }) => decidedBy)));
}
