import type { Command } from 'commander';
import { compare, isProvedSame } from '../model/compare';
import { newcomers } from '../model/people';
import { THE_PUBLIC } from '../model/question';
import type { Site, SiteOptions } from '../model/site';
import { dayOf, History, type Commit } from '../system/checkout/history';
import { counting } from '../system/status';
import { choiceOf, chosenPeople, notesOnName, type Filters } from './listing';
import { rulesetOption, subcommand } from './options';
import { afterAll, afterCommit, lineOf, ON_DATES, parseDay, SHALLOW } from './past';
import { checkoutOf } from './revision';
import { snapshotIn } from './versions';
import { addFormats, pour, type Formats } from './views/formats';
import { logView, type Logged } from './views/log';

interface Options extends Filters, Formats {
  ruleset?: string;
  since?: string;
  until?: string;
}

export function addCommand(program: Command): void {
  const command = subcommand(
    program,
    'log',
    'list each commit that changed access, oldest first',
    'log --repository payroll --since 2026-01-01',
  )
    .addOption(rulesetOption())
    .option('--since <date>', 'from this day on, such as 2026-01-01', parseDay)
    .option('--until <date>', 'up to the end of this day', parseDay)
    .option('--user <set>', 'only these people, such as ann or @ops; the public is anonymous')
    .option('--repository <set>', "only these repositories, such as payroll or 'exams/*'");
  addFormats(command, 'json', 'markdown', 'csv').action(log);
}

async function log(options: Options): Promise<void> {
  const { ruleset = process.env.ACL_RULESET ?? '.', since, until } = options;
  if (since && until && since > until)
    throw new Error(`--since ${since} is later than --until ${until}.`);
  const history = await History.of(ruleset);
  const line = await lineOf(history);
  const isShallow = await history.isShallow();
  const notes = new Set([ON_DATES, ...(isShallow ? [SHALLOW] : [])]);
  const isWanted = (commit: Commit, at: number): boolean =>
    dayOf(commit) >= (since ?? '') && dayOf(commit) <= (until ?? '9') && !(isShallow && at === 0);
  const entries = changesAlong(history, line, isWanted, options, notes);
  const head = line.at(-1) as Commit;
  await pour(logView(entries, { ...options, head, notes }));
}

/** Each version is opened once, and compared with what was in force before it. */
async function* changesAlong(
  history: History,
  line: Commit[],
  isWanted: (commit: Commit, at: number) => boolean,
  filters: Filters,
  notes: Set<string>,
): AsyncGenerator<Logged> {
  const [first, last] = [line.findIndex(isWanted), line.findLastIndex(isWanted)];
  if (first < 0) return;
  const options = await rcOnly(history, line.at(-1) as Commit);
  let { site } = await afterAll(history, line.slice(0, first), options);
  const choice = choiceOf(filters);
  const everyone = new Map([THE_PUBLIC, ...(site?.people ?? [])].map((one) => [one.name, one]));
  const spares: Site[] = [];
  const advance = counting(last + 1 - first, 'commits');
  let problem: string | undefined;
  try {
    for (let at = first; at <= last; at++) {
      const [commit, older] = [line[at] as Commit, site];
      ({ site, refusal: problem } = await afterCommit(history, commit, older, spares, options));
      const isListed = isWanted(commit, at);
      const difference =
        site && site !== older && isListed ? await compare(older, site, choice) : undefined;
      if (older && site !== older) spares.push(older);
      for (const person of site?.people ?? []) everyone.set(person.name, person);
      if (isListed && (problem || (difference && !isProvedSame(difference))))
        yield { commit, difference, refusal: problem };
      advance();
    }
    if (!site) throw new Error(`No commit holds rules that compile. ${problem}`);
    for (const text of site.notes) notes.add(text);
    // An empty log of a misspelt name would read as "nothing happened".
    chosenPeople(site, [...everyone.values(), ...newcomers(site)], choice.people);
    for (const text of await notesOnName(site, choice.repositories)) notes.add(text);
  } finally {
    for (const one of [site, ...spares]) one?.close();
  }
}

/** A snapshot holds one day's state, and the log spans many. So only its rc facts are used. */
async function rcOnly(history: History, head: Commit): Promise<SiteOptions> {
  const checkout = await checkoutOf(history, head.id).catch(() => undefined);
  const { server, taken, rc } = (checkout && snapshotIn(checkout)) ?? {};
  const gaps = ["Only the rc file's facts are taken from it."];
  return {
    snapshotFile: 'none',
    snapshot: server && taken && rc ? { server, taken, rc, repositories: [], gaps } : undefined,
  };
}
