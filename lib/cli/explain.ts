import { readSettings, sandboxOnly } from '../../support/run/settings';
import { openCheckout } from '../../support/servers';
import type { Request } from '../model/explanation';
import { InvalidArgumentError, type Command } from 'commander';
import {
  chooseRuleset,
  jsonOption,
  policyOption,
  rulesetOption,
  subcommand,
  type RulesOptions,
} from './options';
import { report } from './output';

type Options = RulesOptions & Partial<Request>;

/** The words of steps and of `access`, for the operations that they stand for. */
const ACTIONS = new Map([
  ['clone', 'read'],
  ['create', 'createref'],
  ['fast-forward', 'updaterefff'],
  ['force-push', 'updaterefnonff'],
  ['delete', 'deleteref'],
]);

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
      '--path <file>',
      'a file that the push changes; repeat it for more',
      (path, all: string[] = []) => [...all, path],
    )
    .option(
      '--group <names>',
      'groups to add to those in the checkout; repeat it or use commas',
      addWords,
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
    .option('--creator <user>', 'on Gitolite, who made a wild repository')
    .option('--role <roles>', "on Gitolite, the user's roles in it, such as READERS", addWords)
    .addOption(policyOption("use this policy's rules"))
    .addOption(rulesetOption())
    .addOption(jsonOption())
    .argument('[request...]', 'short for the first four options: USER OPERATION [REPOSITORY [REF]]')
    .action(([user, operation, repository, ref, extra]: string[], options: Options) => {
      if (extra)
        throw new Error(`Unexpected ${extra}. A request is USER OPERATION [REPOSITORY [REF]].`);
      return explain({ user, operation, repository, ref, ...options });
    });
}

async function explain(options: Options): Promise<void> {
  const { user, operation, ref, json } = options;
  if (!user || !operation) throw new Error('Give at least --user and --operation.');
  const request = {
    ...options,
    user,
    operation: ACTIONS.get(operation) ?? operation,
    ref: !ref || ref.startsWith('refs/') ? ref : `refs/heads/${ref}`,
  };
  const { kind, files } = openCheckout(chooseRuleset(options));
  const { result, verdict, trace, notes } = await kind
    .engine()
    .explain(files, request, readSettings(sandboxOnly(process.env)));
  const parts = [verdict, trace, ...notes.map((text) => `Note: ${text}`)].filter(Boolean);
  report(json, { ...result, notes }, [parts.join('\n\n')], result.effect === 'error');
}

function addWords(text: string, words: string[] = []): string[] {
  return [...words, ...text.split(/[\s,]+/).filter(Boolean)];
}

function addPair(text: string, pairs: [string, string][] = []): [string, string][] {
  const [, key, value = ''] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (!key) throw new InvalidArgumentError('Write it as key=value.');
  return [...pairs, [key, value]];
}
