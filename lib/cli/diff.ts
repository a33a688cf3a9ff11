import { join } from 'node:path';
import { Option, type Command } from 'commander';
import { openCheckout, type Checkout } from '../old/checkout';
import { differenceOf } from '../old/difference';
import { checkoutAt, isFolder } from './revision';
import { changedEntries, changesAsMarkdown, changesAsText, isGain } from './views/changes';
import { asJson } from './views/entries';
import { markdownOption, pour, realRepositories, terminalWidth } from './access';
import { isCheckout, jsonOption, OWN_RULESET, subcommand } from './options';
import { FINDING, print } from './output';

interface Options {
  ruleset?: string;
  json?: boolean;
  markdown?: boolean;
  failOn: 'any' | 'gain' | 'loss' | 'none';
}

export function addCommand(program: Command): void {
  subcommand(
    program,
    'diff',
    'show who gains and who loses access by an edit',
    'diff HEAD . --fail-on gain',
  )
    .argument('<old>', 'an admin checkout, or a git revision of one')
    .argument('<new>', 'the same')
    .option(
      '--ruleset <dir>',
      'the checkout of which revisions are meant (default: the other side, or this folder)',
    )
    .addOption(
      new Option('--fail-on <change>', 'what makes it exit with 1')
        .choices(['any', 'gain', 'loss', 'none'])
        .default('any'),
    )
    .addOption(jsonOption())
    .addOption(markdownOption())
    .action(diff);
}

async function diff(
  old: string,
  fresh: string,
  { ruleset, json, markdown, failOn }: Options,
): Promise<void> {
  const within = (folder: string): string =>
    [folder, join(folder, OWN_RULESET)].find(isCheckout) ?? folder;
  const near = ruleset ?? within([fresh, old].find(isFolder) ?? '.');
  const open = async (side: string): Promise<Checkout> =>
    isFolder(side)
      ? openCheckout(within(side))
      : await checkoutAt(side, near).then(({ kind, files }) => ({ kind: kind.name, files }));
  const [before, after] = [await open(old), await open(fresh)];
  const difference = await differenceOf(before, after, await realRepositories(after));

  const { changes, provedSame, compared, notes } = difference;
  const failing = {
    any: changes,
    gain: changes.filter(isGain),
    loss: changes.filter((one) => !isGain(one)),
    none: [],
  };
  if (failing[failOn].length > 0) process.exitCode = FINDING;
  const lists = {
    gained: changedEntries(difference, true),
    lost: changedEntries(difference, false),
  };
  if (json) await pour(asJson(lists, { provedSame, compared, notes }));
  else print(markdown ? changesAsMarkdown(difference) : changesAsText(difference, terminalWidth()));
}
