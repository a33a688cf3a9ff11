// A row of the table of actions, and what its phrase takes. step-definitions/actions.ts has the table.

import { argumentsOf, type ActionName, type Sort } from '../../lib/model/action';
import type { Claim } from '../../lib/model/claim';
import { cached } from '../../lib/model/lists';
import type { Kind } from '../clients/server';
import type { Actor } from '../scenario/actor';
import type { Result } from '../scenario/attempt';
import type { ServerKind } from '../servers';
import type { AclWorld } from '../world';

/** What a step says of itself, so that a run can prepare for it. */
export interface Declaration {
  /** What it may create. A live run first checks that it could remove these again. */
  creates?: Kind[];
  /** Done by the administrator, it needs no earlier change to users and groups to have been sent. */
  canWait?: boolean;
  /** It works only with Gitano's commands, rules or hooks. */
  needsGitano?: boolean;
}

export interface ActionRow<Key extends string = string> extends Declaration {
  phrase: string;
  /**
   * The name of each placeholder's argument. A phrase that ends in `:` also takes the text below it.
   * By default each is named after its type: `repository`, `ref`, `user`, `group` or `door`.
   */
  takes?: Key[];
  /** What it brings about. Without one the rules know nothing of it, and each case is tried. */
  effect?: ActionName;
  /** What the phrase itself says of the effect. */
  given?: { ref?: string; isPlain?: true; door?: Claim['door'] };
  /** Performs it, in place of the effect's own request. Each argument is one name, and a ref's is in full. */
  body?(this: void, world: AclWorld, actor: Actor, args: Record<Key, string>): Promise<Result>;
  /** The body does less than the effect covers. So the rules can rule it out, and only the server can let it in. */
  isNarrower?: boolean;
  /** The body works in the person's own clone, so a claim about sets sends the effect's requests instead. */
  needsClone?: boolean;
  /** It takes no set. */
  isForOne?: boolean;
}

/** Every action that steps can use, by phrase: the table's, and a project's own. */
export const ACTIONS = new Map<string, ActionRow>();

/** Whether a step or an action could run on this kind of server. Hints and `steps` offer no other. */
export const suits = (
  kind: ServerKind | undefined,
  { needsGitano, effect }: Pick<ActionRow, 'needsGitano' | 'effect'>,
): boolean =>
  !kind || !((needsGitano && !kind.runsGitanoSteps) || (effect && kind.lacks.includes(effect)));

export interface Parameter {
  key: string;
  /** As the phrase has it. `{reftype} {name}` is one, and so is `tag {name}`. */
  placeholder: string;
  /** What it names. Without this it is just a word, such as a door. */
  sort?: Sort;
}

const PLACEHOLDER = /\{reftype\} \{name\}|(?:\btag )?\{\w*\}/g;
const SORTS: Record<string, Sort> = {
  '{reftype} {name}': 'ref',
  '{branch}': 'ref',
  'tag {name}': 'ref',
  '{repository}': 'repository',
  '{person}': 'user',
  '{user}': 'user',
  '{group}': 'group',
};

export function parametersOf({ phrase, takes, effect }: ActionRow): Parameter[] {
  const placeholders = [
    ...(phrase.match(PLACEHOLDER) ?? []),
    ...(phrase.endsWith(':') ? [':'] : []),
  ];
  const usual = placeholders.map(
    (one): string => SORTS[one] ?? (one === '{door}' ? 'door' : 'word'),
  );
  const sorts = new Map(effect && argumentsOf(effect));
  return placeholders.map((placeholder, at) => {
    const name = usual[at] as string;
    const key = takes?.[at] ?? (usual.lastIndexOf(name) === at ? name : `${name} ${at}`);
    return { key, placeholder, sort: sorts.get(key) ?? SORTS[placeholder] };
  });
}

/** A value and a role are always one word or text. */
export const takesSet = ({ sort }: Parameter): boolean =>
  sort !== undefined && sort !== 'value' && sort !== 'role';

/** The phrase with something in place of each placeholder. */
export function fillPhrase(row: ActionRow, fill: (parameter: Parameter) => string): string {
  const parameters = parametersOf(row);
  return row.phrase.replace(PLACEHOLDER, (placeholder) =>
    placeholder.replace(/\{.*\}/, () => fill(parameters.shift() as Parameter)),
  );
}

/** The phrase with a parameter type for sets in each place that takes one. */
export const withSets = (row: ActionRow): string =>
  cached(phrasesWithSets, row, () => fillPhrase(row, typeForSets));

const phrasesWithSets = new WeakMap<ActionRow, string>();

function typeForSets(parameter: Parameter): string {
  const { placeholder, sort } = parameter;
  if (!takesSet(parameter)) return placeholder;
  if (placeholder === '{reftype} {name}') return '{refSet}';
  return sort === 'repository' ? '{repositorySet}' : '{nameSet}';
}
