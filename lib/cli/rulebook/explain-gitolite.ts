import { usersOf } from '../../gitolite/conf/statements';
import type { SiteConf } from '../../old/gitolite/site-conf';
import { didYouMean } from '../../model/suggest';
import type { Oracle, Question, Verdict } from '../../gitolite/engine/oracle';
import { describedRuling } from '../../gitolite/sandbox/ruling';
import { formatSteps, formatVerdict } from '../../gitolite/engine/trace';
import type { Explanation, Request } from './rulebook';
import type { SharedOracle } from './shared-oracle';

/** Gitolite's letter for each operation. The letters may be given too. */
const PERMS = new Map(
  Object.entries({
    read: 'R',
    write: 'W',
    createref: 'C',
    updaterefff: 'W',
    updaterefnonff: '+',
    deleteref: 'D',
    createrepo: '^C',
  }),
);

export function explainOnGitolite(
  conf: SiteConf,
  request: Request,
  shared: SharedOracle,
): Promise<Explanation> {
  const { user, operation, creator, role = [], path = [], group = [] } = request;
  const perm = permOf(request);
  const repository = request.repository?.replace(/\.git$/, '') ?? '';
  const ref = ['R', '^C'].includes(perm) ? undefined : request.ref;
  const notes =
    request.ref && !ref
      ? [`Gitolite has no ref when it checks ${operation}, so ${request.ref} was left out.`]
      : [];

  return shared.with(
    conf.withMembers(group.map((name) => [user, name.replace(/^@?/, '@')])),
    async (oracle, { roles, httpUser, repositories }) => {
      const users = usersOf(conf.files, roles);
      const isPublic = user === 'anonymous';
      if (!isPublic && !['daemon', 'gitweb', ...users].includes(user))
        notes.push(`The checkout has no user ${user}${didYouMean(user, users) || '.'}`);
      const exists = repositories.includes(repository);
      const isSupposed = !exists && perm !== '^C';
      // Gitolite makes a wild repository for the first person who asks for it.
      const maker = creator ?? repository.split('/').find((part) => users.includes(part)) ?? '';
      if (isSupposed)
        notes.push(
          `The conf does not name ${repository}${didYouMean(repository, repositories) || '.'} Assumed that it exists, made by ${maker || 'nobody'}, and that ${user} has ${role.join(' and ') || 'no role'} in it. Give others with --creator and --role.`,
        );
      const ask = (who: string, letter: string, on: string): Question => ({
        repository,
        user: who,
        perm: letter,
        ref: on,
        ...(isSupposed && { creator: maker, roles: role.map((one) => `${one} ${who}`) }),
      });

      if (isPublic && perm === 'R') {
        const readers = ['daemon', 'gitweb', ...(httpUser ? [httpUser] : [])];
        return explainPublicRead(
          oracle,
          conf,
          readers.map((who) => ask(who, 'R', 'any')),
          notes,
        );
      }
      if (isPublic && !httpUser) {
        const verdict = 'denied, as the public can only read unless the rc file has HTTP_ANON_USER';
        return {
          result: { effect: 'deny', reason: verdict, trace: [] },
          verdict,
          trace: '',
          notes,
        };
      }
      const who = (isPublic && httpUser) || user;
      // To move a tag at all takes the right to rewind.
      const letter = operation === 'updaterefff' && ref?.startsWith('refs/tags/') ? '+' : perm;
      const questions = ref
        ? [
            ask(who, 'W', 'any'),
            ask(who, letter, ref),
            ...path.map((file) => ask(who, letter, `VREF/NAME/${file}`)),
          ]
        : [ask(who, perm, 'any')];
      const [passed, ...verdicts] = await oracle.ask([ask(who, 'W', 'VREF/none'), ...questions]);
      const refusal = verdicts.findIndex(({ allowed }) => !allowed);
      const last = refusal >= 0 ? refusal : Number(ref !== undefined);
      if (ref && refusal === 0)
        notes.unshift(`This is the check before git starts. Gitolite is never asked about ${ref}.`);
      const unasked =
        passed?.steps.filter(({ text }) =>
          (path.length > 0 ? /\sVREF\/(?!NAME\/)/ : /\s(VREF|NAME)\//).test(text),
        ) ?? [];
      if (ref && refusal < 0 && unasked.length > 0) {
        const places = new Set(unasked.map(({ file, line }) => `${file}:${line}`));
        notes.push(
          `Assumed that what the push holds gets past ${[...places].join(', ')}. Name its files with --path.`,
        );
      }
      return explanationOf(questions[last] as Question, verdicts[last] as Verdict, notes);
    },
  );
}

function permOf({ operation, repository, ref, as, config, fact, adminRef }: Request): string {
  if (as ?? config ?? fact ?? adminRef)
    throw new Error(
      '--as, --config, --fact and --admin-ref are for Gitano, and this is a gitolite-admin checkout.',
    );
  const perm = PERMS.get(operation) ?? [...PERMS.values()].find((one) => one === operation);
  if (!perm)
    throw new Error(
      `Gitolite has no operation ${operation}${didYouMean(operation, PERMS.keys()) || '.'} The operations are ${[...PERMS.keys()].join(', ')}.`,
    );
  if (!repository) throw new Error(`${operation} needs a --repository.`);
  if (!ref && /ref|^[+CD]$/.test(operation)) throw new Error(`${operation} needs a --ref.`);
  return perm;
}

/** The public reads through any door that is open. */
async function explainPublicRead(
  oracle: Oracle,
  conf: SiteConf,
  questions: Question[],
  notes: string[],
): Promise<Explanation> {
  const verdicts = await oracle.ask(questions);
  const open = Math.max(
    0,
    verdicts.findIndex(({ allowed }) => allowed),
  );
  const [question, verdict] = [questions[open] as Question, verdicts[open] as Verdict];
  const doors = (await oracle.publish()).get(question.repository);
  const state = (isOpen?: boolean): string => (isOpen ? 'open' : 'shut');
  if (doors) notes.push(`git:// is ${state(doors.daemon)}, and the web is ${state(doors.gitweb)}.`);
  if (verdict.allowed || !(doors?.daemon || doors?.gitweb))
    return explanationOf(question, verdict, notes);
  const reason = describedRuling(question.repository, conf.files).verdict;
  return {
    result: { effect: 'allow', reason, trace: [] },
    verdict: `allowed: ${reason}`,
    trace: '',
    notes,
  };
}

function explanationOf(question: Question, verdict: Verdict, notes: string[]): Explanation {
  const { allowed, said, rule, steps } = verdict;
  const { repository, user, perm, ref } = question;
  return {
    result: {
      effect: allowed ? 'allow' : 'deny',
      reason: said,
      rule,
      trace: steps,
      facts: question,
    },
    verdict: formatVerdict(verdict),
    trace:
      `gitolite access ${repository} ${user} ${perm} ${ref}\n${formatSteps(verdict)}`.trimEnd(),
    notes,
  };
}
