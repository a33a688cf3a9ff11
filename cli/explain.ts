import { InvalidArgumentError, type Command } from 'commander';
import { LaceError, type Facts } from '../lace';
import { formatTrace, formatVerdict } from '../lace/format-trace';
import {
  ADMIN_REPOSITORY,
  ANONYMOUS,
  compileSite,
  isListKey,
  MAIN_RULES,
  MULTIMAIL,
  OPERATIONS,
  REF_OPERATIONS,
  repositoryFacts,
  SITE_OPERATIONS,
} from '../lace/gitano';
import { didYouMean } from '../lace/suggest';
import { Accounts } from '../sandbox/gitano/accounts';
import { readAdminRef, readCheckout } from '../sandbox/gitano/checkout';
import { cleanName, projectSettings, settingsFacts } from '../sandbox/gitano/repository';
import {
  chooseRuleset,
  jsonOption,
  policyOption,
  rulesetOption,
  subcommand,
  type RulesOptions,
} from './options';
import { report } from './output';

interface Options extends RulesOptions {
  user?: string;
  operation?: string;
  repository?: string;
  ref?: string;
  group?: string[];
  as?: string;
  config?: [string, string][];
  fact?: [string, string][];
  adminRef?: string;
}

export function addCommand(program: Command): void {
  subcommand(
    program,
    'explain',
    'show how the rules decide one request',
    'explain --policy simple --user ann --operation updaterefff --repository web --ref master',
  )
    .option('--user <name>', 'who asks; anonymous for the public')
    .option(
      '--operation <name>',
      'such as read, write, createref, updaterefff, updaterefnonff, deleteref',
    )
    .option('--repository <name>', 'the repository')
    .option('--ref <ref>', 'a full ref, or the name of a branch')
    .option(
      '--group <names>',
      'groups to add to those in the checkout; repeat it or use commas',
      (text, all: string[] = []) => [...all, ...text.split(/[\s,]+/).filter(Boolean)],
    )
    .option('--as <caller>', 'who runs the command as that user')
    .option(
      '--config <key=value>',
      'a setting of the repository, such as project.owner=ann',
      addPair,
    )
    .option(
      '--fact <key=value>',
      'any other key, such as treediff/targets=doc/a; repeat it for a list',
      addPair,
    )
    .option('--admin-ref <dir>', "a checkout of the repository's refs/gitano/admin")
    .addOption(policyOption("use this policy's rules"))
    .addOption(rulesetOption())
    .addOption(jsonOption())
    .argument('[request...]', 'short for the first four options: USER OPERATION [REPOSITORY [REF]]')
    .action(([user, operation, repository, ref, extra]: string[], options: Options) => {
      if (extra)
        throw new Error(`Unexpected ${extra}. A request is USER OPERATION [REPOSITORY [REF]].`);
      explain({ user, operation, repository, ref, ...options });
    });
}

function explain(options: Options): void {
  const site = readCheckout(chooseRuleset(options));
  const own = options.adminRef ? readAdminRef(options.adminRef) : new Map([[MAIN_RULES, '']]);
  const notes: string[] = [];
  const settings = new Map([...projectSettings(own), ...(options.config ?? [])]);
  const facts = {
    ...requestFacts(options, new Accounts(site), notes),
    ...settingsFacts(settings),
    ...extraFacts(options.fact ?? []),
  };
  const rules = compileSite(site, own);
  try {
    const decision = rules.decide(facts);
    const push = facts.ref
      ? rules.decide({ ...facts, operation: 'write', ref: undefined })
      : undefined;
    if (push?.effect === 'deny')
      notes.push(
        `The push would never get as far as this ref: its basic write is ${formatVerdict(push)}`,
      );
    report(
      options.json,
      { ...decision, facts, notes },
      [
        formatVerdict(decision),
        '',
        formatTrace(decision),
        ...notes.map((text) => `\nNote: ${text}`),
      ],
      false,
    );
  } catch (error) {
    if (!(error instanceof LaceError)) throw error;
    const { file, line, column, problem } = error;
    report(
      options.json,
      { effect: 'error', reason: problem, rule: { file, line, column }, facts },
      [`refused by an error in the rules: ${error.message}`],
      true,
    );
  }
}

function requestFacts(
  { user: name, operation, repository, ref, group = [], as }: Options,
  accounts: Accounts,
  notes: string[],
): Facts {
  if (!name || !operation) throw new Error('Give at least --user and --operation.');
  if (!OPERATIONS.includes(operation)) {
    throw new Error(
      `Gitano has no operation ${operation}${didYouMean(operation, OPERATIONS) || '.'} The operations are ${OPERATIONS.join(', ')}.`,
    );
  }
  const hasRef = REF_OPERATIONS.includes(operation);
  if (hasRef && !ref) throw new Error(`${operation} needs a --ref.`);
  if (ref && !hasRef)
    notes.push(`Gitano has no ref when it checks ${operation}, so ${ref} was left out.`);
  if (!repository && !SITE_OPERATIONS.includes(operation))
    throw new Error(`${operation} needs a --repository.`);
  const user = name === 'anonymous' && !accounts.users.has(name) ? ANONYMOUS : name;
  if (accounts.users.size > 0 && !accounts.users.has(user) && !user.includes('/')) {
    notes.push(`The checkout has no user ${user}${didYouMean(user, accounts.users.keys()) || '.'}`);
  }
  return {
    operation,
    user,
    group: accounts.groupsOf(user, group),
    source:
      { [ANONYMOUS]: operation === 'read' ? 'git' : 'http', [MULTIMAIL]: 'plugin_multimail' }[
        user
      ] ?? 'ssh',
    ...repositoryFacts(cleanName(repository ?? ADMIN_REPOSITORY)),
    ...(hasRef && { ref: ref?.startsWith('refs/') ? ref : `refs/heads/${ref}` }),
    ...(as && { as_user: as, as_group: accounts.groupsOf(as) }),
  };
}

function extraFacts(pairs: [string, string][]): Facts {
  return Object.fromEntries(
    pairs.map(([key, value]) => {
      const values = pairs.filter(([other]) => other === key).map(([, one]) => one);
      return [key, values.length > 1 || isListKey(key) ? values : value];
    }),
  );
}

function addPair(text: string, pairs: [string, string][] = []): [string, string][] {
  const [, key, value = ''] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (!key) throw new InvalidArgumentError('Write it as key=value.');
  return [...pairs, [key, value]];
}
