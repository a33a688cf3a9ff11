// Words for one case: who does what, by which way, and what it takes for granted.

import {
  fileLists,
  argumentsOf,
  hasRef,
  isMove,
  isOfFreeName,
  PLAIN_FILE,
  type Action,
  type Request,
  type Tip,
} from '../../lib/model/action';
import type { Case } from '../../lib/model/claim';
import { inWords } from '../../lib/model/lists';
import { personWords } from '../../lib/model/people';
import type { Door, Person, Scene, Step } from '../../lib/model/question';
import { WHO_WORD } from '../../lib/model/sets';
import type { RefMove } from '../actions/moves';
import type { Sending } from '../actions/requests';
import { ADMIN } from '../scenario/actor';
import type { Attempt } from '../scenario/attempt';
import { ACTIONS, parametersOf } from './action-row';
import type { Inquiry } from './inquiry';
import { rowWords, wordsIn } from './wording';

/** The one name that each of the action's placeholders has in a case, as steps write it. */
export function caseArguments({ deed, names }: Inquiry, one: Case): Record<string, string> {
  const { person, repository, action } = one.question;
  const all = parametersOf(deed.row).map(({ key, sort }) => {
    const chosen: unknown =
      key === 'repository' ? repository.name : (one.arguments[key] ?? Reflect.get(action, key));
    const word = deed.words[key];
    if (sort && typeof chosen === 'string') return [key, names.of(sort, chosen)];
    return [key, typeof word === 'string' ? word.replaceAll(WHO_WORD, person.name) : word];
  });
  return Object.fromEntries(all) as Record<string, string>;
}

/** Such as `clone finance/tax`. */
export function deedWords(inquiry: Inquiry, one: Case): string {
  const args = caseArguments(inquiry, one);
  return rowWords(
    inquiry.deed.row,
    args.repository ? { ...args, repository: one.question.repository.name } : args,
  );
}

/** One request, as the action that it is. */
export function requestDeed({ names }: Inquiry, { request, repository, login }: Step): string {
  const door = login.door === 'ssh' ? undefined : login.door;
  const where = { repository: repository.name, door };
  const words = wordsIn(ACTIONS.values(), names.arguments(request), where);
  return 'owner' in request ? `${words} for ${request.owner}` : words;
}

/** A scenario's own users go by their names, though a live server's model has them as new. */
export function nameWords({ world, names }: Inquiry, person: Person): string {
  const name = names.person(person);
  return name === ADMIN || world.ledger.stateOf('user', name) === 'present'
    ? name
    : personWords(person);
}

/** Such as `a new member of @ops could clone finance/tax`. */
export function caseWords(inquiry: Inquiry, one: Case, isAllowed: boolean, way?: string): string {
  const { person, repository } = one.question;
  const who = nameWords(inquiry, person);
  const isSupposed = who !== inquiry.names.person(person) || repository.isNew || one.restsOnOpen;
  const can = (isSupposed ? ["couldn't", 'could'] : ["can't", 'can'])[Number(isAllowed)];
  return `${who} ${can} ${deedWords(inquiry, one)}${supposition(inquiry, one.question)}${way ? `, ${way}` : ''}`;
}

/** What a case takes for granted of its repository. */
function supposition(inquiry: Inquiry, { person, repository }: Scene): string {
  const { site, claim } = inquiry;
  const { name, isNew, creator, supposedRules, adminRepository: admin } = repository;
  const ofAdmin = admin && supposition(inquiry, { person, repository: admin });
  const usual = site.repository(name, creator);
  const given = (part: 'roles' | 'settings'): [string, string][] =>
    Object.entries(repository[part] ?? {}).flatMap(([key, values]) =>
      values.flatMap((value): [string, string][] =>
        !value || usual[part]?.[key]?.includes(value) ? [] : [[key, value]],
      ),
    );
  // The creator is named only if they are the person or a real user. Any other is a placeholder.
  const isMade =
    (isNew ?? creator !== usual.creator) &&
    (creator === person.name || site.people.some((one) => one.name === creator)) &&
    !isOfFreeName(claim.action);
  const parts = [
    ...(isNew ? [repository.isLeftOver ? 'left from earlier rules' : 'a repository to come'] : []),
    ...(repository.isAlias ? ['an alias'] : []),
    ...(isMade ? [`made by ${creator}`] : []),
    ...given('roles').map(([role, member]) => `with ${member} in ${role}`),
    ...given('settings').map(([key, value]) => `where ${key} is ${value}`),
    ...(supposedRules?.allows.length
      ? [`with rules of its own that allow ${inWords(supposedRules.allows)}`]
      : []),
    ...(ofAdmin ? [`given ${admin.name}${ofAdmin}`] : []),
  ];
  return parts.length > 0 ? ` (${parts.join(', ')})` : '';
}

/** How a case's one request differs from the everyday way to do what the claim says. Empty if it does not. */
export function howWords(inquiry: Inquiry, { question, steps: [step] }: Case): string {
  if (!step) return '';
  const { claim, names } = inquiry;
  const isElsewhere = step.repository.name !== question.repository.name;
  const how =
    isElsewhere || !isSameEffect(question.action, step.request)
      ? detourWords(inquiry, step)
      : requestWords(names.arguments(question.action), names.arguments(step.request));
  const other = step.person.name !== question.person.name && !step.person.isPublic;
  return [
    step.login.door !== claim.door && doorWords(step.login.door),
    other && `as ${step.person.name}, whose key is also theirs`,
    loginWords(inquiry, step),
    how,
  ]
    .filter(Boolean)
    .join(', ');
}

export const doorWords = (door: Door): string =>
  ({ ssh: '', git: 'over git', http: 'over http', cgit: 'in cgit' })[door];

export function loginWords(
  inquiry: Inquiry,
  { person, login: { as, keyTag, past } }: Step,
): string {
  const isOwnKey = person.keys?.some(({ tag }) => tag === keyTag);
  const isUsual = !keyTag || keyTag === inquiry.world.people.tagOf(inquiry.names.person(person));
  return [
    !isUsual && (isOwnKey ? `with the key ${keyTag}` : `with a new key tagged ${keyTag}`),
    as && `as ${as.isNew ? nameWords(inquiry, as) : `user ${as.name}`}`,
    past && `past the rules, by ${past}`,
  ]
    .filter(Boolean)
    .join(', ');
}

function isSameEffect({ name }: Action, request: Request): boolean {
  if (isMove(request.name) && !isMove(name)) return hasRef(name);
  return (
    name === request.name || name === 'see' || (name === 'configure' && request.name === 'unset')
  );
}

function detourWords(inquiry: Inquiry, step: Step): string {
  const { request, repository } = step;
  if (request.name === 'read') return `by fetching ${repository.name}`;
  if (!('contents' in request)) return `by the request to ${requestDeed(inquiry, step)}`;
  const verb = {
    create: 'pushing',
    'fast-forward': 'pushing',
    'force-push': 'force-pushing',
    delete: 'deleting',
  };
  return [`by ${verb[request.name]} ${request.ref} of ${repository.name}`, contentsWords(request)]
    .filter(Boolean)
    .join(', ');
}

/** What a request chooses, of all that its action leaves open. */
export function requestWords(action: Action, request: Request | Sending): string {
  const isOpen = (key: string): boolean => Reflect.get(action, key) === undefined;
  if ('contents' in request) {
    const { name, ref, contents } = request;
    const move = { create: 'to', delete: 'deleting' }[name as string] ?? `as a ${name} of`;
    const isNamed = !isOpen('ref') && (name === action.name || name === 'fast-forward');
    if ('changed' in contents) return name === 'create' && !isNamed ? `${move} ${ref}` : '';
    return [
      !isNamed && `${move} ${ref}`,
      contentsWords(request, Reflect.get(action, 'path') as string),
    ]
      .filter(Boolean)
      .join(', ');
  }
  if (request.name === 'unset' && action.name !== 'unset') return `unsetting ${request.key}`;
  if (request.name === 'configure' && isOpen('key'))
    return `setting ${request.key} to "${request.value}"`;
  return argumentsOf(request.name)
    .flatMap(([key]) =>
      Reflect.get(action, key) === Reflect.get(request, key)
        ? []
        : `${key === 'to' ? 'under the name' : `with the ${key}`} ${Reflect.get(request, key) as string}`,
    )
    .join(', ');
}

/** Empty for a plain commit that adds the `usual` file. */
export function contentsWords({ name, contents }: RefMove, usual = PLAIN_FILE): string {
  const { added, edited, removed, kept, renamedFrom, renamedTo } = fileLists(contents);
  const listed = (verb: string, paths: string[]): string | false =>
    paths.length > 0 && `${verb} ${inWords(paths)}`;
  const changed = [...added, ...edited];
  const files = [
    changed.join() !== usual && listed('changing', changed),
    listed('removing', removed),
    renamedFrom.length > 0 && `renaming ${inWords(renamedFrom)} to ${inWords(renamedTo)}`,
    kept.join() !== usual && listed(name === 'delete' ? 'holding' : 'keeping', kept),
  ];

  const [before, after] = [tipWords(contents.before), tipWords(contents.after)];
  return [
    contents.isGraft && 'as a replacement that hides the next push',
    before && `where it held ${before}`,
    after && `as ${after}`,
    ...files,
    changesNoFile({ name, contents }) &&
      !contents.isGraft &&
      !contents.isGrafted &&
      'changing no file',
  ]
    .filter(Boolean)
    .join(', ');
}

export function changesNoFile({ name, contents }: Pick<RefMove, 'name' | 'contents'>): boolean {
  const { added, edited, removed, renamedFrom } = fileLists(contents);
  return (
    name !== 'delete' &&
    contents.after?.type !== 'blob' &&
    [added, edited, removed, renamedFrom].flat().length === 0
  );
}

function tipWords({ type = 'commit', isAnnotated, isSigned }: Partial<Tip> = {}): string {
  if (!isAnnotated) return type !== 'commit' ? `a ${type}` : isSigned ? 'a signed commit' : '';
  if (type === 'commit') return isSigned ? 'a signed tag' : 'an annotated tag';
  return `a ${isSigned ? 'signed ' : ''}tag of a ${type}`;
}

/** The rule behind an attempt, or else the start of what the server said, without git's own remarks. */
export function whyWords({ decidedBy, said, outcome }: Attempt): string {
  return decidedBy ?? (gist(said) || `The server ${outcome} it.`);
}

export function gist(said: string): string {
  const isGits = /^(!\t|error: failed to push|warning: You appear)/;
  return said
    .split('\n')
    .filter((line) => line.trim() && !isGits.test(line))
    .slice(0, 4)
    .join('\n');
}
