import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { describe } from '../old/describe';
import type { Finding } from '../model/finding';
import { writeWhole } from '../system/files';
import {
  chooseRuleset,
  policyOption,
  rulesetOption,
  subcommand,
  type RulesOptions,
} from './options';
import { count, print } from './output';

export function addCommand(program: Command): void {
  subcommand(
    program,
    'describe',
    'write features that record what the rules do; no file is overwritten',
    'describe --ruleset ../gitano-admin --out features',
  )
    .addOption(rulesetOption())
    .addOption(policyOption('a shipped policy, in place of a checkout'))
    .option('--out <dir>', 'where to write them', 'features')
    .action(async (options: RulesOptions & { out: string }) => {
      const { files, doubts } = await describe(chooseRuleset(options));
      for (const [name, text] of files) writeNew(join(options.out, name), text);
      listDoubts(doubts);
    });
}

/** Keeps a file that is there already, and says which it did. */
export function writeNew(path: string, text: string): void {
  const isNew = !lstatSync(path, { throwIfNoEntry: false });
  if (isNew) writeWhole(path, text);
  print(`${isNew ? 'wrote' : 'kept '} ${path}`);
}

export function listDoubts(doubts: Finding[]): void {
  print('\nThe features record what the rules do, right or wrong, so read them.');
  if (doubts.length === 0) return;
  print(`Begin with the ${count(doubts.length, 'scenario')} tagged @review:\n`);
  for (const { file, line, message } of doubts) print(`  ${file}:${line}: ${message}`);
}
