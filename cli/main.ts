import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { addCoverage } from './coverage';
import { addExplain } from './explain';
import { addFromYarn } from './from-yarn';
import { addInit } from './init';
import { addLint } from './lint';
import { addMutate } from './mutate';
import { COULD_NOT_RUN } from './output';
import { addSandbox } from './sandbox';
import { addSweep } from './sweep';

const { version } = JSON.parse(
  readFileSync(require.resolve('gitano-acl/package.json'), 'utf8'),
) as { version: string };

const program = new Command('gitano-acl')
  .description('Tools around the access-policy suite. To run the suite itself: npx cucumber-js')
  .version(version)
  .addHelpText('after', '\nExit status: 0 fine, 1 a finding, 2 it could not run.')
  .showHelpAfterError('(add --help for the options and an example)')
  .exitOverride();

for (const add of [
  addInit,
  addSandbox,
  addSweep,
  addExplain,
  addLint,
  addCoverage,
  addMutate,
  addFromYarn,
])
  add(program);

// A reader such as `head` may stop early.
process.stdout.on('error', () => process.exit());

program.parseAsync().catch((error: Error) => {
  if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? 0 : COULD_NOT_RUN);
  process.stderr.write(`gitano-acl: ${error.message}\n`);
  process.exit(COULD_NOT_RUN);
});
