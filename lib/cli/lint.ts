import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { MAIN_RULES } from '../gitano/vocabulary';
import { readAdminRef, readCheckout } from '../gitano/sandbox/checkout';
import { lintRepository } from '../gitano/lint';
import { lintCheckout } from '../old/lint';
import { shipped } from '../../support/run/policies';
import { readSettings, sandboxOnly } from '../../support/run/settings';
import { isCheckout, jsonOption, subcommand } from './options';
import { report } from './output';

export function addCommand(program: Command): void {
  subcommand(program, 'lint', 'find errors and pitfalls in rules', 'lint ../gitano-admin')
    .argument(
      '<dir>',
      "a checkout of gitano-admin or gitolite-admin, or of a repository's refs/gitano/admin",
    )
    .option(
      '--site <dir>',
      "for a repository's rules, the gitano-admin that includes them (default: the delegated policy)",
    )
    .addOption(jsonOption())
    .action(async (folder: string, { site, json }: { site?: string; json?: boolean }) => {
      const isOwn = !isCheckout(folder) && existsSync(join(folder, MAIN_RULES));
      const found = isOwn
        ? lintRepository(
            readAdminRef(folder),
            readCheckout(site ?? shipped('rulesets', 'delegated')),
            site !== undefined,
          )
        : await lintCheckout(folder, readSettings(sandboxOnly(process.env)));
      const findings = found.map((one) => ({ ...one, file: join(folder, one.file) }));
      const lines = findings.map(
        ({ file, line, column, message, check }) =>
          `${file}:${line}:${column}: ${message} [${check}]`,
      );
      report(json, { findings }, lines, findings.length > 0);
    });
}
