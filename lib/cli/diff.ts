/* eslint-disable @typescript-eslint/no-require-imports -- two checkouts are compared sooner without the clients */
import { Option, type Command } from 'commander';
import { openCheckout } from '../../support/servers';
import { isProvedSame } from '../model/compare';
import { subcommand } from './options';
import { FINDING, print } from './output';
import { inForceAt } from './past';
import { checkoutAt, isFolder, type Version } from './revision';
import {
  checkoutIn,
  differenceOf,
  InvalidOldRules,
  originOf,
  originOfFolder,
  realRepositories,
  type Origin,
} from './versions';
import { changesAsMarkdown, changesAsText } from './views/changes';
import { changeLists } from './views/entries';
import { addFormats, asJson, pour, terminalWidth, type Formats } from './views/formats';

export interface Options extends Formats {
  ruleset?: string;
  live?: string;
  failOn: 'any' | 'gain' | 'loss' | 'none';
}

export function addCommand(program: Command): void {
  const command = subcommand(
    program,
    'diff',
    'show who gains and who loses access by an edit, or where the server differs from a checkout',
    'diff HEAD . --fail-on gain',
  )
    .argument('[old]', 'an admin checkout, or a git revision of one')
    .argument('[new]', 'the same')
    .option(
      '--ruleset <dir>',
      'the checkout of which revisions are meant (default: the other side, or this folder)',
    )
    .addOption(
      new Option(
        '--live <dir>',
        'compare the server in GITHOST with this checkout; the server is only read',
      ).conflicts('ruleset'),
    )
    .addOption(
      new Option('--fail-on <change>', 'what makes it exit with 1')
        .choices(['any', 'gain', 'loss', 'none'])
        .default('any'),
    );
  addFormats(command, 'json', 'markdown').action(
    (old: string | undefined, fresh: string | undefined, options: Options) => {
      if (options.live === undefined && old !== undefined && fresh !== undefined)
        return diff(old, fresh, options);
      if (options.live === undefined || old !== undefined)
        command.error('error: give either an old and a new version, or --live and a checkout');
      return (require('./live/diff') as typeof import('./live/diff')).diffLive(options);
    },
  );
}

async function diff(old: string, fresh: string, options: Options): Promise<void> {
  const { ruleset, json, markdown, failOn } = options;
  const near = ruleset ?? checkoutIn([fresh, old].find(isFolder) ?? '.');
  async function open(side: string): Promise<[Version, Origin | undefined]> {
    if (!isFolder(side)) {
      const version = await checkoutAt(side, near);
      return [version, originOf(version, side)];
    }
    const folder = checkoutIn(side);
    const checkout = openCheckout(folder);
    return [checkout, (json ?? markdown) ? await originOfFolder(folder, checkout) : undefined];
  }
  const [[before, from], [after, to]] = [await open(old), await open(fresh)];
  const real = await realRepositories(after);
  // An edit may mend a commit that the server did not apply. What counts is what stayed in force.
  const difference = await differenceOf(before, after, real).catch(async (error: unknown) => {
    if (!(error instanceof InvalidOldRules && before.commit)) throw error;
    const { site, notes } = await inForceAt(before.commit.id, near);
    site.close();
    const found = await differenceOf({ ...before, files: site.files }, after, real);
    return { ...found, notes: [...notes, ...found.notes] };
  });

  const { people, repositories, changes, keys, beyond, notes } = difference;
  const gains = [...changes, ...keys].some(({ isGain }) => isGain);
  const losses = changes.some(({ isGain }) => !isGain);
  if ({ any: gains || losses, gain: gains, loss: losses, none: false }[failOn])
    process.exitCode = FINDING;
  if (json)
    return pour(
      asJson(changeLists(difference), {
        provedSame: isProvedSame(difference),
        compared: { people: people.length, repositories },
        uncompared: beyond,
        notes: [...beyond.map((text) => `Not compared: ${text}`), ...notes],
        from,
        to,
      }),
    );
  const named = (folder: string): string =>
    folder === '.' ? 'this folder' : `the folder ${folder}`;
  const heading = `From ${from?.words ?? named(old)} to ${to?.words ?? named(fresh)}.`;
  if (markdown) return print(changesAsMarkdown(difference, heading));
  print(changesAsText(difference, terminalWidth(), (from ?? to) && heading));
}
