// Tells the plain way to an effect from the ways round the rules, and says those in words.

import {
  argumentsOf,
  isMove,
  isOnSite,
  type Action,
  type ActionName,
  type Contents,
  type Request,
} from './action';
import { ask } from './ask';
import type { Case } from './claim';
import type { LintCheck } from './finding';
import { inWords } from './lists';
import { CannotBeWorkedOut } from './logic/language';
import type { Open } from './logic/variable';
import { personWords } from './people';
import type { Question, Repository, Step, Verdict } from './question';
import type { Site } from './site';

/** The worst come first. Each says how the thing is done. */
export const DETOURS = {
  'past-rules': 'by a feature that goes past the rules',
  'shared-key': 'with a key that logs in as someone else',
  'open-as': "in another user's name",
  'self-grant': 'after a step that gives them the right',
  alias: 'as the server takes that name for another repository',
  'denied-but-public': 'at a public door',
  'symbolic-ref': 'by making it an alias of another ref',
  'by-copy': 'by way of a copy, or a new name',
  'replace-refs': 'after a push to refs/replace/ that makes it look like a fast-forward',
  'delete-and-create': 'by deleting it first',
  'renamed-away': 'by renaming the file, as git then shows only its new name',
  'other-route': 'by other requests',
} satisfies Partial<Record<LintCheck, string>>;

export type Detour = keyof typeof DETOURS;

const GRANTS: ActionName[] = ['give-role', 'take-role', 'configure', 'unset'];

/** Undefined for a plain way: one request, in the person's own name, to the repository itself. */
export function detourIn(
  { person, repository, action }: Open<Question>,
  steps: Open<Step>[],
): Detour | undefined {
  const sends = (...names: ActionName[]): boolean =>
    steps.some(({ request }) => request.name !== action.name && names.includes(request.name));
  const pushes = (part: keyof Contents): boolean =>
    steps.some(({ request }) => 'contents' in request && request.contents[part] !== undefined);

  if (steps.some(({ login }) => login.past)) return 'past-rules';
  // To act as another is the one way to do some things to their account.
  if (steps.some(({ login }) => login.as) && !isOnSite(action.name)) return 'open-as';
  if (steps.slice(0, -1).some(({ request }) => isOnSite(request.name)) || sends(...GRANTS))
    return 'self-grant';
  if (steps.some((step) => step.person.isPublic && !person.isPublic)) return 'denied-but-public';
  if (steps[0] && steps[0].person.name !== person.name) return 'shared-key';
  if (sends('point-ref')) return 'symbolic-ref';
  if (pushes('isGraft')) return 'replace-refs';
  if (sends('remove-repository') || (steps.length > 1 && sends('delete')))
    return 'delete-and-create';
  if (sends('fork', 'rename-repository', 'restore')) return 'by-copy';
  if (steps.length > 1) return pushes('texts') ? 'self-grant' : 'other-route';
  if (steps[0] && steps[0].repository.name !== repository.name) return 'alias';
  return pushes('renamedFrom') && action.name === 'change-file' ? 'renamed-away' : undefined;
}

/** A feature says for itself what it does. */
export const howWords = (detour: Detour, { steps }: Case): string =>
  detour === 'past-rules'
    ? `by ${steps.find(({ login }) => login.past)?.login.past}`
    : DETOURS[detour];

const refWords = (name: string): string =>
  name.replace(/^refs\/heads\//, 'branch ').replace(/^refs\/tags\//, 'tag ');

/** Such as `force-push branch master in shop`. */
export function deedWords(action: Action | Request, { name }: Repository): string {
  const given = argumentsOf(action.name).flatMap(([key]) => {
    const value = Reflect.get(action, key) as string | undefined;
    const isImplied = key === 'ref' && 'path' in action;
    return value === undefined || isImplied ? [] : `${JOINTS[key] ?? ''}${refWords(value)}`;
  });
  const verb = isMove(action.name) ? action.name : action.name.replaceAll('-', ' ');
  if ('group' in action && 'member' in action)
    return `${action.name.replace(/-\w+-(\w+)-group/, ` ${action.member} $1`)} group ${action.group}`;
  if (isOnSite(action.name)) return [verb, ...given].join(' ');
  return (
    'to' in action || given.length === 0 ? [verb, name, ...given] : [verb, ...given, 'in', name]
  ).join(' ');
}

const JOINTS: Record<string, string> = { to: 'to ', at: 'at ', member: 'for ', value: 'as ' };

/** A line for each step, with the rule that allows it. */
export function chainWords({ question, steps, verdicts }: Case): string[] {
  return steps.map(({ person, repository, login, request }, at) => {
    const { decidedBy, reason } = verdicts[at] as Verdict;
    const { renamedFrom, renamedTo } = 'contents' in request ? request.contents : ({} as Contents);
    const words = [
      `${at + 1}. ${personWords(person.name === question.person.name ? question.person : person)}${login.as ? `, as ${login.as.name}` : ''}:`,
      deedWords(request, repository),
      renamedFrom && `with ${inWords(renamedFrom)} renamed to ${inWords(renamedTo ?? [])}`,
      login.door !== 'ssh' && `by ${login.door}`,
      ` (${[decidedBy, !login.past && reason].filter(Boolean).join('  ')})`,
    ];
    return words.filter(Boolean).join(' ');
  });
}

/** For `explain`, where the plain request is refused: how it can be done all the same. */
export async function detourNote(site: Site, question: Question): Promise<string[]> {
  try {
    const [found] = (await ask(site, [question], { reach: 'chains' })) as [Case];
    const detour = found.verdict.allowed && detourIn(question, found.steps);
    if (!detour) return [];
    const lead = `${personWords(question.person)} can do it all the same, ${howWords(detour, found)}:`;
    return [[lead, ...chainWords(found)].join('\n  ')];
  } catch (error) {
    if (!(error instanceof CannotBeWorkedOut)) throw error;
    return [`Whether other requests have the same effect cannot be worked out: ${error.why}.`];
  }
}
