import { Option, type Command } from 'commander';
import { namesServer } from '../../support/run/settings';
import { openCheckout } from '../../support/servers';
import { listingOf, type Filters, type Listing } from './listing';
import {
  chooseRuleset,
  policyOption,
  rulesetOption,
  subcommand,
  type RulesOptions,
} from './options';
import { note, print } from './output';
import { listingAt } from './past';
import {
  originOfFolder,
  readServer,
  serverOrigin,
  snapshotIn,
  withServer,
  withSite,
  type Origin,
} from './versions';
import { accessCsv, accessJson } from './views/entries';
import { addFormats, pour, terminalWidth, type Formats } from './views/formats';
import { asMarkdown, asText } from './views/table';

interface Options extends RulesOptions, Filters, Formats {
  at?: string;
}

export function addCommand(program: Command): void {
  const command = subcommand(
    program,
    'access',
    'show who may do what, by a checkout or on the server in GITHOST',
    'access --repository payroll --at 2026-05-31',
  )
    .addOption(rulesetOption())
    .addOption(policyOption('a shipped policy, in place of a checkout'))
    .option('--user <set>', 'only these people, such as ann or @ops; the public is anonymous')
    .option('--repository <set>', "only these repositories, such as payroll or 'exams/*'")
    .addOption(
      new Option(
        '--at <revision-or-date>',
        'as it was at a commit, or at the end of a day such as 2026-05-31',
      ).conflicts('policy'),
    );
  addFormats(command, 'json', 'markdown', 'csv').action(async (options: Options) =>
    show(...(await find(options)), options),
  );
}

async function find(options: Options): Promise<[Listing, Origin | undefined]> {
  const { at, ruleset = process.env.ACL_RULESET, policy, json, csv, markdown } = options;
  if (at !== undefined) return listingAt(at, ruleset ?? '.', options);
  if (!(ruleset ?? policy) && namesServer()) {
    const server = await readServer();
    const listing = await withSite(server, undefined, (site) =>
      listingOf(site, options, site.repositories),
    );
    return [listing, serverOrigin()];
  }
  const folder = chooseRuleset(options);
  const checkout = await withServer(openCheckout(folder));
  // Where the checkout lists no repositories, the snapshot's are all that there are.
  const real = checkout.kind.listsRepositories ? undefined : snapshotIn(checkout)?.repositories;
  return Promise.all([
    withSite(checkout, undefined, (site) => listingOf(site, options, real)),
    (json ?? csv ?? markdown) ? originOfFolder(folder, checkout) : undefined,
  ]);
}

async function show(
  listing: Listing,
  origin: Origin | undefined,
  { json, csv, markdown, user, repository }: Options,
): Promise<void> {
  if (json) return pour(accessJson(listing, origin));
  if (markdown) return print(asMarkdown(listing, origin));
  if (!csv) return print(asText(listing, terminalWidth(), Boolean(user ?? repository), origin));
  listing.notes.forEach((text) => note(text));
  return pour(accessCsv(listing, origin));
}
