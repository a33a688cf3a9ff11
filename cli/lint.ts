import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { finding, type Finding } from '../lace/analysis/finding';
import { lint } from '../lace/analysis/lint';
import { collecting, type LaceError } from '../lace/error';
import { ADMIN_REF, isRepositoryFile, MAIN_RULES, type Tree } from '../lace/gitano';
import { Accounts } from '../sandbox/gitano/accounts';
import { readAdminRef, readCheckout } from '../sandbox/gitano/checkout';
import { parseClod } from '../sandbox/gitano/clod';
import { shipped } from '../support/run/policies';
import { isCheckout, jsonOption, subcommand } from './options';
import { report } from './output';

export function addCommand(program: Command): void {
  subcommand(program, 'lint', 'find errors and pitfalls in rules', 'lint ../gitano-admin')
    .argument('<dir>', "a checkout of gitano-admin, or of a repository's refs/gitano/admin")
    .option(
      '--site <dir>',
      "for a repository's rules, the gitano-admin that includes them (default: the delegated policy)",
    )
    .addOption(jsonOption())
    .action((folder: string, { site, json }: { site?: string; json?: boolean }) => {
      const isOwn = !isCheckout(folder) && existsSync(join(folder, MAIN_RULES));
      const found = isOwn
        ? lintRepository(folder, site ?? shipped('rulesets', 'delegated'))
        : lintSite(readCheckout(folder));
      const findings = found.map((one) => ({ ...one, file: join(folder, one.file) }));
      const lines = findings.map(
        ({ file, line, column, message, check }) =>
          `${file}:${line}:${column}: ${message} [${check}]`,
      );
      report(json, { findings }, lines, findings.length > 0);
    });
}

function lintSite(tree: Tree): Finding[] {
  const errors = clodErrors(tree);
  if (errors.length === 0) collecting(errors, () => new Accounts(tree));
  return [...errors.map(asFinding), ...lint(tree)];
}

function lintRepository(folder: string, site: string): Finding[] {
  const own = readAdminRef(folder);
  const inRules = lint(readCheckout(site), own).filter(({ file }) => isRepositoryFile(file));
  return [
    ...clodErrors(own).map(asFinding),
    ...inRules.map((one) => ({ ...one, file: one.file.slice(ADMIN_REF.length + 1) })),
  ];
}

function clodErrors(tree: Tree): LaceError[] {
  const errors: LaceError[] = [];
  for (const [path, text] of tree)
    if (path.endsWith('.conf')) collecting(errors, () => parseClod(text, path));
  return errors;
}

const asFinding = (error: LaceError): Finding => finding(error, 'compile', error.problem);
