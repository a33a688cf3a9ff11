// Shows how Gitolite decides one request.

import type { Action } from '../model/action';
import { allowedBy } from '../model/checks';
import { detourNote } from '../model/detours';
import type { Explanation, Request } from '../model/explanation';
import { kindNote } from '../model/kind-note';
import { inWords, unique, uniqueBy } from '../model/lists';
import { FALSE, TRUE } from '../model/logic/formula';
import type { Open } from '../model/logic/variable';
import { accountNames } from '../model/people';
import {
  NO_ACCOUNT,
  PUBLIC,
  THE_PUBLIC,
  type Door,
  type Files,
  type Person,
  type Question,
  type Step,
  type Verdict,
} from '../model/question';
import { waysTo } from '../model/routes';
import { concrete, repositoryNames } from '../model/scenes';
import type { Site, SiteOptions } from '../model/site';
import { didYouMean } from '../model/suggest';
import type { Oracle } from './engine/oracle';
import { formatSteps, formatVerdict, type AccessCall } from './engine/trace';
import type { GitoliteSite } from './site';
import { accessCall } from './site/confirm';
import { Gates } from './site/gates';
import { PATH_RULE, PUBLIC_READERS } from './site/names';
import { openGitoliteSite } from './site/open';

/** Each operation, with Gitolite's letter for it, which may be given too, and the model's name. */
const OPERATIONS = [
  ['read', 'R', 'read'],
  ['write', 'W', 'start-push'],
  ['createref', 'C', 'create'],
  ['updaterefff', 'W', 'fast-forward'],
  ['updaterefnonff', '+', 'force-push'],
  ['deleteref', 'D', 'delete'],
  ['merge', 'WM', 'merge'],
  ['createrepo', '^C', 'create-repository'],
] as const;

export async function explainOnGitolite(
  files: Files,
  request: Request,
  options?: SiteOptions,
): Promise<Explanation> {
  const site = await openGitoliteSite(files, options);
  try {
    const question = questionOf(site, request);
    const steps = plainSteps(site, question, request.path ?? []);
    const verdicts = await site.confirm(steps);
    // The public has several doors. One that asks the rules says more than one that does not.
    const worth = ({ allowed, decidedBy }: Verdict): number =>
      allowed ? 2 : Number(decidedBy !== NO_ACCOUNT.decidedBy);
    const at = verdicts.indexOf(verdicts.toSorted((a, b) => worth(b) - worth(a))[0] as Verdict);
    const [step, verdict] = [steps[at] as Step, verdicts[at] as Verdict];
    const { call, ...shown } = await traced(site, step, verdict);

    const { person, action } = question;
    const door = (name: Door): string =>
      verdicts[steps.findIndex(({ login }) => login.door === name)]?.allowed ? 'open' : 'shut';
    const isOfRef = call !== undefined && 'ref' in action;
    const notes = [
      ...assumptions(site, question, request),
      step.repository.name !== question.repository.name &&
        `The rc file makes ${question.repository.name} an alias of ${step.repository.name}.`,
      person.isPublic === true &&
        action.name === 'read' &&
        `git:// is ${door('git')}, and the web is ${door('cgit')}.`,
      isOfRef &&
        call.ref === 'any' &&
        `This is the check before git starts. Gitolite is never asked about ${request.ref}.`,
      isOfRef && verdict.allowed && unaskedRules(site, step, request),
      ...(isOfRef && call.ref !== 'any' ? await kindNote(site, question) : []),
      ...(verdict.allowed ? [] : await detourNote(site, withFile(question, request))),
    ];
    return { ...shown, notes: notes.filter((note) => note !== false) };
  } finally {
    site.close();
  }
}

function questionOf(site: GitoliteSite, request: Request): Question {
  const { user, creator, role = [], group = [] } = request;
  const action = actionOf(request);
  const listed = site.people.find(({ name }) => name === user);
  const joined = group.map((name) => name.replace(/^@/, ''));
  const person: Person =
    user === PUBLIC
      ? THE_PUBLIC
      : { ...(listed ?? { name: user, groups: [], isNew: true }), joined };
  const repository = site.repository(request.repository?.replace(/\.git$/, '') ?? '', creator);
  const members = person.isPublic
    ? [...PUBLIC_READERS, site.reading.rc.httpUser ?? []].flat()
    : [user];
  const roles = Object.fromEntries(role.map((one) => [one, members]));
  return {
    person,
    repository: repository.isNew && role.length > 0 ? { ...repository, roles } : repository,
    action,
  };
}

/** The request itself, at each door that the person has. A push changes just these files. */
function plainSteps(site: Site, question: Question, paths: string[]): Step[] {
  const steps = waysTo(site, question).flatMap(({ when, route }) => {
    const step = concrete<Step>(site, route.steps[0] as Open<Step>, new Map());
    const { request } = step;
    if (when !== TRUE) return [];
    if (!('contents' in request)) return step;
    const contents = { ...request.contents, [request.name === 'delete' ? 'kept' : 'added']: paths };
    return { ...step, request: { ...request, contents } };
  });
  const login = { door: 'ssh' } as const;
  return steps.length > 0
    ? uniqueBy(steps, (step) => step.login.door)
    : [{ ...question, login, request: { name: 'create-repository' } }];
}

/** A push that is refused for one file is about that file. */
function withFile(question: Question, { ref, path: [path, ...others] = [] }: Request): Question {
  const isOfFile =
    question.action.name === 'fast-forward' && path !== undefined && others.length === 0;
  return isOfFile ? { ...question, action: { name: 'change-file', path, ref } } : question;
}

function assumptions(
  site: GitoliteSite,
  { person, repository, action }: Question,
  request: Request,
): (string | false)[] {
  const { user, operation, ref, role = [] } = request;
  const { name, creator } = repository;
  const rules = site.conf.bearings.of(repository).rules;
  const unknown = site.serverGroups.filter(
    (group) =>
      !person.isPublic &&
      !person.joined?.includes(group) &&
      rules.some(({ who }) => site.conf.members.within(who).includes(`@${group}`)),
  );
  return [
    ref !== undefined &&
      !('ref' in action) &&
      `Gitolite has no ref when it checks ${operation}, so ${ref} was left out.`,
    person.isNew === true &&
      !PUBLIC_READERS.includes(user) &&
      `The checkout has no user ${user}${didYouMean(user, accountNames(site)) || '.'}`,
    repository.isNew === true &&
      action.name !== 'create-repository' &&
      `The conf does not name ${name}${didYouMean(name, repositoryNames(site)) || '.'} Assumed that it exists, made by ${creator ?? 'nobody'}, and that ${user} has ${role.join(' and ') || 'no role'} in it. Give others with --creator and --role.`,
    unknown.length > 0 &&
      `Only the server knows who is in ${inWords(unknown.map((group) => `@${group}`))}. Assumed that ${user} is not. Give their groups with --group.`,
  ];
}

function actionOf({ operation, repository, ref, as, config, fact, adminRef }: Request): Action {
  if (as ?? config ?? fact ?? adminRef)
    throw new Error(
      '--as, --config, --fact and --admin-ref are for Gitano, and this is a gitolite-admin checkout.',
    );
  const names = OPERATIONS.map(([name]) => name);
  const found = OPERATIONS.find(
    ([name, letter]) => operation === name || operation === letter,
  )?.[2];
  if (!found)
    throw new Error(
      `Gitolite has no operation ${operation}${didYouMean(operation, names) || '.'} The operations are ${names.join(', ')}.`,
    );
  if (!repository) throw new Error(`${operation} needs a --repository.`);
  if (found === 'read' || found === 'create-repository' || (found === 'start-push' && !ref))
    return { name: found };
  if (!ref) throw new Error(`${operation} needs a --ref.`);
  return { name: found === 'start-push' ? 'fast-forward' : found, ref };
}

function unaskedRules(
  { conf, reading }: GitoliteSite,
  step: Step,
  { path }: Request,
): string | false {
  const unasked = conf.rules
    .rulesFor(step)
    .filter(({ refex }) => refex.startsWith('VREF/') && !(path && refex.startsWith(PATH_RULE)));
  const places = unique(
    unasked
      .flatMap(({ order }) => reading.places.get(String(order)) ?? [])
      .map(({ file, line }) => `${file}:${line}`),
  );
  return (
    places.length > 0 &&
    `Assumed that what the push holds gets past ${places.join(', ')}. Name its files with --path.`
  );
}

/** Has Gitolite trace the check that decided, if one did. */
async function traced(
  { conf, oracle }: GitoliteSite,
  step: Step,
  { allowed, decidedBy, reason }: Verdict,
): Promise<Omit<Explanation, 'notes'> & { call?: AccessCall }> {
  const gates = new Gates(conf, step).all().filter(({ applies }) => applies === TRUE);
  const last = gates.findIndex(({ check }) => allowedBy([check]) === FALSE);
  const calls = gates
    .slice(0, last + 1 || undefined)
    .flatMap(({ access }) => (access ? accessCall(conf, access) : []));
  const results = calls.length > 0 ? await (oracle as Oracle).ask(calls) : [];
  const decides = results.map(
    ({ rule, ...one }, at) =>
      one.allowed === allowed &&
      (rule ? `${rule.file}:${rule.line}` : 'fallthru') === decidedBy &&
      !(allowed && calls[at]?.ref.startsWith('VREF/')),
  );
  const at = allowed && calls[0]?.perm !== 'R' ? decides.lastIndexOf(true) : decides.indexOf(true);
  const [call, result, effect] = [
    calls[at],
    results[at],
    allowed ? ('allow' as const) : ('deny' as const),
  ];
  if (!call || !result) {
    const why = reason ? `by ${decidedBy}  ${reason}` : (WHY[decidedBy] ?? `by ${decidedBy}`);
    const verdict = `${allowed ? 'allowed' : 'denied'}${why.startsWith('as ') ? ',' : ''} ${why}`;
    return { result: { effect, reason: verdict, trace: [] }, verdict, trace: '' };
  }
  const { repository, user, perm, ref } = call;
  return {
    result: { effect, reason: result.said, rule: result.rule, trace: result.steps, facts: call },
    call,
    verdict: formatVerdict(result),
    trace: `gitolite access ${repository} ${user} ${perm} ${ref}\n${formatSteps(result)}`.trimEnd(),
  };
}

const WHY: Record<string, string> = {
  'no account': 'as the public can only read unless the rc file has HTTP_ANON_USER',
  'it exists': 'as the repository exists',
};
