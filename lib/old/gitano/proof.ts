// Examples can miss a change. This reasons about every request, to find one or to prove that there is none.
import { compareRules, type Example } from '../../gitano/analysis/difference';
import { formatFacts } from '../../gitano/lace/format-trace';
import {
  ANONYMOUS,
  compileSite,
  MAIN_RULES,
  questionsFor,
  repositoryFacts,
  type Tree,
} from '../../gitano/vocabulary';
import { Accounts } from '../../gitano/sandbox/accounts';
import type { Change } from '../compare';
import { unique } from '../../model/lists';
import { MOVES, PUBLIC, type Person, type Verdict } from '../model';
import { OPERATIONS } from './push-facts';

type Missed = Omit<Change, 'people'> & { person: Person };

/** `missed` has a gain if there is one and `found` has none, and likewise a loss. */
export function proveGitano(
  old: Tree,
  fresh: Tree,
  found: Change[],
): { isSame: boolean; missed: Missed[] } {
  const results = (['allow', 'deny'] as const)
    .filter((effect) => !found.some(({ after }) => after.allowed === (effect === 'allow')))
    .map((effect) => compareRules(old, fresh, effect));
  return {
    isSame:
      results.every(({ equivalent }) => equivalent) && membershipsIn(old) === membershipsIn(fresh),
    missed: results.flatMap(({ example }) => (example ? asChange(old, fresh, example) : [])),
  };
}

/** A group that the site's rules ignore may still count in a repository's own. */
function membershipsIn(tree: Tree): string {
  const { users, groups } = new Accounts(tree);
  const lists = [...groups.values()].flatMap(({ name, members, subgroups }) => [
    ...members.map((member) => `${name} has ${member}`),
    ...subgroups.map((subgroup) => `${name} holds ${subgroup}`),
  ]);
  return unique([...users.keys(), ...lists])
    .sort()
    .join();
}

function asChange(old: Tree, fresh: Tree, { request, repositoryRules = '' }: Example): Missed {
  const { user, group = [], repository, operation, ref, ...rest } = request;
  const facts = { ...request, ...repositoryFacts(String(repository)) };
  const verdictOf = (tree: Tree): Verdict => {
    const rules = compileSite(tree, new Map([[MAIN_RULES, repositoryRules]]));
    const { effect, rule, reason } = questionsFor(facts)
      .map((question) => rules.decide(question))
      .reduce((first, next) => (first.effect === 'deny' ? first : next));
    return { allowed: effect === 'allow', decidedBy: `${rule.file}:${rule.line}`, reason };
  };
  const groups = [group].flat();
  const others = Object.entries(rest).filter(
    ([key, value]) => value?.length && !key.startsWith('repository/'),
  );
  const given = [
    formatFacts(Object.fromEntries(others)),
    repositoryRules && `its own rules are: ${repositoryRules.replaceAll('\n', '; ')}`,
  ];
  const move = MOVES.find((name) => OPERATIONS[name] === operation);
  return {
    person:
      user === ANONYMOUS
        ? { name: PUBLIC, groups }
        : {
            name: String(user),
            groups,
            example: [`a user ${String(user)}`, groups.join(' and ')].filter(Boolean).join(' in '),
          },
    repository: {
      name: String(repository),
      example: true,
      given: given.filter(Boolean).join(', '),
    },
    action: move
      ? { name: move, ref: String(ref), alike: [String(ref)] }
      : { name: String(operation) },
    before: verdictOf(old),
    after: verdictOf(fresh),
  };
}
