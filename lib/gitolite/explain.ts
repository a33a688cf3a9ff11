// Shows how Gitolite decides one request.
import type { Explanation, Request } from '../model/explanation';
import { kindNote } from '../model/kind-note';
import {
  THE_PUBLIC,
  type Action,
  type Files,
  type Person,
  type Question,
  type Verdict,
} from '../model/question';
import type { SiteOptions } from '../model/site';
import { didYouMean } from '../model/suggest';
import type { Oracle } from './engine/oracle';
import { formatSteps, formatVerdict } from './engine/trace';
import type { GitoliteSite } from './site';
import { PATH_RULE, PUBLIC_READERS } from './site/names';
import { openGitoliteSite, oracles } from './site/open';
import { asAccessCall, type Check } from './site/referee';

/** Each operation, with Gitolite's letter for it, which may be given too, and the model's name. */
export const OPERATIONS = [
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
    const notes: string[] = [];
    const question = await questionOf(site, request, notes);
    const { verdict, checks } = await site.follow(question);
    notes.push(...(await remarksOn(site, question, verdict, checks, request)));
    return { ...(await traced(site, verdict, checks)), notes };
  } finally {
    site.close();
  }
}

async function questionOf(
  site: GitoliteSite,
  request: Request,
  notes: string[],
): Promise<Question> {
  const { user, operation, creator, role = [], path = [], group = [] } = request;
  const action = actionOf(request);
  if (request.ref && !action.ref)
    notes.push(`Gitolite has no ref when it checks ${operation}, so ${request.ref} was left out.`);

  const listed = site.people.find(({ name }) => name === user);
  const users = site.people.map(({ name }) => name);
  if (!listed && !['anonymous', ...PUBLIC_READERS].includes(user))
    notes.push(`The checkout has no user ${user}${didYouMean(user, users) || '.'}`);
  const joined = group.map((name) => name.replace(/^@/, ''));
  const person: Person =
    user === 'anonymous'
      ? THE_PUBLIC
      : { ...(listed ?? { name: user, groups: [], toCome: user }), joined };

  const name = request.repository?.replace(/\.git$/, '') ?? '';
  const repository = await site.repository(name, creator);
  if (repository.toCome && action.name !== 'create-repository') {
    const names = site.repositories.map((one) => one.name);
    notes.push(
      `The conf does not name ${name}${didYouMean(name, names) || '.'} Assumed that it exists, made by ${repository.creator || 'nobody'}, and that ${user} has ${role.join(' and ') || 'no role'} in it. Give others with --creator and --role.`,
    );
  }
  const members = person.isPublic ? [...PUBLIC_READERS, site.reading.rc.httpUser ?? ''] : [user];
  const roles = role.flatMap((one) => members.map((member): [string, string] => [one, member]));
  const way = { words: '', from: { change: path }, to: { change: path } };
  return {
    person,
    repository: repository.toCome ? { ...repository, roles } : repository,
    action: { ...action, way },
  };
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

async function remarksOn(
  site: GitoliteSite,
  question: Question,
  verdict: Verdict,
  checks: Check[],
  { path }: Request,
): Promise<string[]> {
  const { person, repository, action } = question;
  if (person.isPublic && action.name === 'read') {
    const doors = await site.ask(
      (['git', 'cgit'] as const).map((door) => ({ ...question, action: { ...action, door } })),
    );
    const [git, web] = doors.map(({ allowed }) => (allowed ? 'open' : 'shut'));
    return [`git:// is ${git}, and the web is ${web}.`];
  }
  if (!action.ref || checks.length === 0) return [];
  if (!verdict.allowed && checks.length === 1 && verdict.form?.includes(' any '))
    return [`This is the check before git starts. Gitolite is never asked about ${action.ref}.`];
  const unasked = site
    .standing(person, repository)
    .rules.filter(
      ({ refex }) =>
        verdict.allowed && refex.startsWith('VREF/') && !(path && refex.startsWith(PATH_RULE)),
    );
  const places = new Set(
    unasked
      .flatMap(({ order }) => site.reading.places.get(String(order)) ?? [])
      .map(({ file, line }) => `${file}:${line}`),
  );
  return [
    ...(places.size > 0
      ? [
          `Assumed that what the push holds gets past ${[...places].join(', ')}. Name its files with --path.`,
        ]
      : []),
    ...(await kindNote(site, question)),
  ];
}

/** Has Gitolite trace the check that decided, if one did. */
async function traced(
  site: GitoliteSite,
  { allowed, decidedBy, reason }: Verdict,
  checks: Check[],
): Promise<Omit<Explanation, 'notes'>> {
  const calls = checks.map(asAccessCall);
  const results = await (oracles.get(site) as Oracle).ask(calls);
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
    verdict: formatVerdict(result),
    trace: `gitolite access ${repository} ${user} ${perm} ${ref}\n${formatSteps(result)}`.trimEnd(),
  };
}

const WHY: Record<string, string> = {
  'no account': 'as the public can only read unless the rc file has HTTP_ANON_USER',
  'it exists': 'as the repository exists',
};
