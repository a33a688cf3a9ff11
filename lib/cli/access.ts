/* eslint-disable @typescript-eslint/no-require-imports -- a checkout alone starts sooner without the clients */
import { once } from 'node:events';
import { Option, type Command } from 'commander';
import { accessOf, openCheckout, type Checkout } from '../old/checkout';
import type { GitanoRepository } from '../old/gitano/requests';
import type { Access } from '../old/model';
import type { Choice } from '../old/narrow';
import { asCsv, asJson, entriesOf } from './views/entries';
import { asMarkdown, asText } from './views/table';
import { HOST_SETTINGS } from '../../support/run/settings';
import {
  chooseRuleset,
  jsonOption,
  policyOption,
  rulesetOption,
  subcommand,
  type RulesOptions,
} from './options';
import { note, print } from './output';

interface Options extends RulesOptions, Choice {
  markdown?: boolean;
  csv?: boolean;
}

export const markdownOption = (): Option =>
  new Option('--markdown', 'print the result as Markdown').conflicts('json');
export const terminalWidth = (): number => Math.max(process.stdout.columns || 80, 60);

export function addCommand(program: Command): void {
  subcommand(
    program,
    'access',
    'show who may do what, by a checkout or on the server in GITHOST',
    'access --repository payroll',
  )
    .addOption(rulesetOption())
    .addOption(policyOption('a shipped policy, in place of a checkout'))
    .option('--user <name>', 'only this user; the public is anonymous')
    .option('--repository <name>', 'only this repository')
    .addOption(jsonOption())
    .addOption(markdownOption())
    .addOption(new Option('--csv', 'print the result as CSV').conflicts(['json', 'markdown']))
    .action(async (options: Options) => show(await find(options), options));
}

async function find(options: Options): Promise<Access> {
  const isNamed = options.ruleset ?? options.policy ?? process.env.ACL_RULESET;
  if (!isNamed && namesServer()) {
    const { liveAccess } = require('./live') as typeof import('./live');
    return server().withServer((target) => liveAccess(target, options));
  }
  const checkout = openCheckout(chooseRuleset(options));
  const [access] = await accessOf(
    [checkout],
    options,
    await realRepositories(checkout, options.repository),
  );
  return access as Access;
}

const namesServer = (): boolean => HOST_SETTINGS.some((name) => name in process.env);
const server = (): typeof import('./live/server') =>
  require('./live/server') as typeof import('./live/server');

/** A gitano-admin lists no repositories, so they come from the server, if one is named. */
export async function realRepositories(
  { kind }: Checkout,
  only?: string,
): Promise<GitanoRepository[] | undefined> {
  if (kind !== 'gitano' || !namesServer()) return undefined;
  return server().withServer((target) => server().repositoriesOn(target, only));
}

async function show(
  access: Access,
  { json, csv, markdown, user, repository }: Options,
): Promise<void> {
  if (json) return pour(asJson({ access: entriesOf(access) }, { notes: access.notes }));
  if (!csv)
    return print(
      markdown ? asMarkdown(access) : asText(access, terminalWidth(), Boolean(user ?? repository)),
    );
  access.notes.forEach((text) => note(text));
  return pour(asCsv(access));
}

/** Prints no faster than the reader takes it. */
export async function pour(texts: Iterable<string>): Promise<void> {
  for (const text of texts) if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}
