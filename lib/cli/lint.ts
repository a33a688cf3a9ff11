import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { headCommit } from '../../support/run/head-commit';
import { shipped } from '../../support/run/policies';
import { readSettings, sandboxOnly } from '../../support/run/settings';
import { kindOfCheckout, openCheckout } from '../../support/servers';
import { lintRepository } from '../gitano/lint';
import { readAdminRef, readCheckout } from '../gitano/sandbox/checkout';
import { MAIN_RULES } from '../gitano/vocabulary';
import { errorsFirst, type Finding } from '../model/finding';
import { count } from '../model/lists';
import { History } from '../system/checkout/history';
import { keptAt } from './kept';
import { jsonOption, subcommand } from './options';
import { note, print, report } from './output';
import { snapshotIn } from './versions';
import { findingAsJson, foldAsAnnotation, foldAsText, folded, unfolded } from './views/findings';

interface Options {
  site?: string;
  all?: boolean;
  json?: boolean;
}

export function addCommand(program: Command): void {
  subcommand(program, 'lint', 'find errors and pitfalls in rules and keys', 'lint ../gitano-admin')
    .argument(
      '<dir>',
      "a checkout of gitano-admin or gitolite-admin, or of a repository's refs/gitano/admin",
    )
    .option(
      '--site <dir>',
      "for a repository's rules, the gitano-admin that includes them (default: the delegated policy)",
    )
    .option('--all', 'list every finding, and fold none')
    .addOption(jsonOption())
    .action(lint);
}

async function lint(folder: string, { site, all, json }: Options): Promise<void> {
  const found = errorsFirst(await findingsIn(folder, site)).map((one) => ({
    ...one,
    file: join(folder, one.file),
  }));
  const having = (...severities: string[]): Finding[] =>
    found.filter(({ severity }) => severities.includes(severity));
  const findings = having('error', 'warning');
  const folds = (all ? unfolded : folded)(found);
  const result = {
    findings: findings.map(findingAsJson),
    notes: having('note').map(findingAsJson),
  };
  report(json, result, folds.flatMap(foldAsText), findings.length > 0);
  if (!json && folds.length < found.length) {
    const [errors, warnings] = ['error', 'warning'].map((one) =>
      count(folds.filter(({ first }) => first.severity === one).length, one),
    );
    note(
      `${errors} and ${warnings}, in ${count(findings.length, 'place')}. To list each place, add --all.`,
    );
  }
  // GitHub reads its commands from either stream, and JSON must stay alone on its own.
  if (process.env.GITHUB_ACTIONS === 'true') {
    for (const fold of folds)
      (json ? note : print)(foldAsAnnotation(fold, process.env.GITHUB_WORKSPACE ?? '.'));
  }
}

async function findingsIn(folder: string, site?: string): Promise<Finding[]> {
  if (!kindOfCheckout(folder) && existsSync(join(folder, MAIN_RULES))) {
    const including = readCheckout(site ?? shipped('rulesets', 'delegated'));
    return lintRepository(readAdminRef(folder), including, site !== undefined);
  }
  const checkout = openCheckout(folder);
  const { kind, files } = checkout;
  // A snapshot shows what the server has kept. Without one, the history does.
  const head =
    kind.listsRepositories && !snapshotIn(checkout)
      ? await headCommit(folder, checkout)
      : undefined;
  const repositories =
    head && (await keptAt(await History.of(folder), head.commit.id, head.isEdited));
  return kind.engine().lint(files, { ...readSettings(sandboxOnly(process.env)), repositories });
}
