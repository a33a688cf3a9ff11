import { join } from 'node:path';
import type { Command } from 'commander';
import { readSettings, sandboxOnly } from '../../support/run/settings';
import type { Finding } from '../model/finding';
import { InvalidRules } from '../model/site';
import { findFeatures, runFeatures } from './check-features';
import { NoCheckout } from './commit-folder';
import { commitWords, History } from './history';
import { subcommand } from './options';
import { count, COULD_NOT_RUN, FINDING, indent, print } from './output';
import { checkoutAt, withRevision, type Unpacked } from './revision';
import { differenceOf } from './versions';
import { changesAsText } from './views/changes';
import { folded, foldAsText } from './views/findings';

interface Options {
  features?: string;
  tags?: string;
}

const WIDTH = 100;

export function addCommand(program: Command): void {
  subcommand(
    program,
    'check',
    "try a commit's rules against lint's errors and the features, on a sandbox; for hooks",
    'check HEAD --features ~/access-policy',
  )
    .argument('[revision]', 'a commit of the admin repository', 'HEAD')
    .option('--features <dir>', "the features to run, in place of the commit's own")
    .option('--tags <expression>', "only the scenarios with these tags, as in 'not @slow'")
    .action((revision: string, options: Options) =>
      withRevision(revision, '.', (unpacked) => check(revision, unpacked, options)),
    );
}

async function check(revision: string, unpacked: Unpacked, options: Options): Promise<void> {
  const { commit, top, folder } = unpacked;
  if (!commit) throw new Error(`${revision} is not a commit.`);
  const history = await History.of('.');
  const features = findFeatures(options.features ?? join(top, history.prefix));
  if (options.features && features.size === 0)
    throw new Error(`${options.features} holds no .feature file. Correct --features.`);
  const name = commitWords(commit);
  print(`Checking ${name}: ${commit.subject}\n`);

  const errors = await errorsIn(unpacked);
  if (errors.length > 0) {
    process.exitCode = FINDING;
    const verdict = `✗ The rules have ${count(errors.length, 'error')}, so no feature was run.`;
    return print([...folded(errors).flatMap(foldAsText), '', verdict].join('\n'));
  }
  const [, parent] = await history.commits('--first-parent', '--max-count=2', commit.id);
  print(`What it changes:\n${indent(await changesSince(parent?.id, unpacked))}\n`);
  if (features.size === 0)
    return print('- Lint finds no error. The commit has no .feature file, so none was run.');

  const ruleset = { folder, name: commit.id.slice(0, 12) };
  const outcome = await runFeatures(features, ruleset, options.tags);
  process.exitCode = { passed: 0, failed: FINDING, abandoned: COULD_NOT_RUN }[outcome];
  print(`\nThe ${name} ${outcome === 'passed' ? 'passes' : 'does not pass'} the check.`);
}

async function errorsIn({ kind, files }: Unpacked): Promise<Finding[]> {
  const findings = await kind.engine().lint(files, readSettings(sandboxOnly(process.env)));
  return findings.filter(({ severity }) => severity === 'error');
}

/** A commit that mends broken rules must be able to pass. */
async function changesSince(parent: string | undefined, fresh: Unpacked): Promise<string> {
  if (!parent) return 'No earlier commit is here to compare it with.';
  try {
    return changesAsText(await differenceOf(await checkoutAt(parent, '.'), fresh), WIDTH);
  } catch (error) {
    if (!(error instanceof InvalidRules || error instanceof NoCheckout)) throw error;
    return `It cannot be compared with the commit before it. ${error.message}`;
  }
}
