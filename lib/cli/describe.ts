import { lstatSync } from 'node:fs';
import { Option, type Command } from 'commander';
import { readSettings, sandboxOnly } from '../../support/run/settings';
import { openCheckout } from '../../support/servers';
import { describe, type Description } from '../model/describe';
import type { Finding } from '../model/finding';
import { some } from '../model/people-words';
import { writeWhole } from '../system/files';
import { withStatus } from '../system/status';
import { FeatureFolder, isChange, type FileUpdate } from './features/folder';
import {
  chooseRuleset,
  policyOption,
  rulesetOption,
  subcommand,
  type RulesOptions,
} from './options';
import { count, FINDING, note, print } from './output';
import { withSite } from './versions';
import { foldAsText, unfolded } from './views/findings';

interface Options extends RulesOptions {
  out: string;
  check?: boolean;
  update?: boolean;
}

export interface Described extends Description {
  doubts: Finding[];
}

export function addCommand(program: Command): void {
  subcommand(
    program,
    'describe',
    'write features that record what the rules do; what you wrote is never overwritten',
    'describe --ruleset ../gitano-admin --out features',
  )
    .addOption(rulesetOption())
    .addOption(policyOption('a shipped policy, in place of a checkout'))
    .option('--out <dir>', 'where to write them', 'features')
    .option('--update', 'rewrite the scenarios that are out of date')
    .addOption(
      new Option('--check', 'write nothing, and exit with 1 if any is out of date').conflicts(
        'update',
      ),
    )
    .action(async (options: Options) => {
      const described = await describeCheckout(chooseRuleset(options));
      const folder = new FeatureFolder(options.out, described.features);
      if (options.check) return check(folder.updates());
      if (options.update) return update(folder);
      writeNewFeatures(folder);
      listDoubts(described);
    });
}

export function describeCheckout(folder: string): Promise<Described> {
  return withStatus('Reading the rules', async (status) => {
    const checkout = openCheckout(folder);
    const settings = readSettings({ ...sandboxOnly(process.env), ACL_POLICY: undefined });
    const findings = await checkout.kind.engine().lint(checkout.files, settings);
    const errors = findings.filter(({ check }) => check === 'compile');
    if (errors.length > 0) {
      const lines = errors.map(({ file, line, message }) => `\n  ${file}:${line}: ${message}`);
      throw new Error(
        `The rules do not load, so there is nothing to describe. Mend these first:${lines.join('')}`,
      );
    }
    const doubts = findings.filter(({ severity }) => severity !== 'note');
    return withSite(checkout, undefined, async (site) => {
      const description = await describe(site, doubts, (done, all) =>
        status(`Described ${done} of ${all} repositories`),
      );
      return {
        ...description,
        doubts,
        notes: [...(checkout.kind.listsRepositories ? site.notes : []), ...description.notes],
      };
    });
  });
}

export function writeNewFeatures(folder: FeatureFolder): void {
  const updates = folder.updates();
  folder.apply(updates.filter(({ isNew }) => isNew));
  for (const { path, isNew, text } of updates)
    if (!isNew || text) print(`${isNew ? 'wrote' : 'kept '} ${path}`);
  if (updates.some(({ isNew, changed }) => !isNew && changed.length > 0))
    note('Some that were kept are out of date. To rewrite them, run  gitano-acl describe --update');
}

function check(updates: FileUpdate[]): void {
  const stale = updates.filter(({ changed }) => changed.length > 0);
  if (stale.length === 0) return print('The features describe the rules.');
  for (const { path, isNew, changed } of stale)
    print(`${path} ${isNew ? 'is missing' : `is out of date: ${titles(changed)}`}`);
  print('If the rules are as you mean them, run  gitano-acl describe --update');
  process.exitCode = FINDING;
}

function update(folder: FeatureFolder): void {
  const updates = folder.updates();
  folder.apply(updates);
  const stale = updates.filter(isChange);
  if (stale.length === 0) print('The features describe the rules.');
  for (const { path, isNew, text, changed, doubts, outdated } of stale) {
    const all = titles([...changed, ...doubts]);
    print(isNew ? `wrote ${path}` : text ? `updated ${path}: ${all}` : `removed ${path}`);
    if (outdated.length > 0)
      note(
        `You had edited ${titles(outdated)}. Yours is kept, below the new one: delete one of them.`,
      );
  }
}

const titles = (all: string[]): string => some(all.map((title) => `"${title}"`));

/** Keeps a file that is there already, and says which it did. */
export function writeNew(path: string, text: string): void {
  const isNew = !lstatSync(path, { throwIfNoEntry: false });
  if (isNew) writeWhole(path, text);
  print(`${isNew ? 'wrote' : 'kept '} ${path}`);
}

export function listDoubts({ shown, doubts, notes }: Described): void {
  for (const text of notes) note(`\n${text}`);
  print('\nThe features record what the rules do, right or wrong, so read them.');
  if (shown.length > 0)
    print(`Begin with the ${count(shown.length, 'scenario')} tagged @review:\n`);
  for (const line of unfolded(shown).flatMap(foldAsText)) print(`  ${line}`);
  const others = doubts.length - shown.length;
  if (others > 0)
    print(`\nFor ${count(others, 'finding')} with no scenario, run  gitano-acl lint .`);
}
