import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { undoOnSignals } from '../system/exit';
import { escapeAllWrites } from '../system/unprintable';
import { COULD_NOT_RUN, giveUp, watchOutput } from './output';

/** Each has a file of its name, which exports `addCommand`. Only the one that is run is loaded. */
const COMMANDS = [
  'init',
  'snapshot',
  'describe',
  'access',
  'diff',
  'log',
  'check',
  'explain',
  'lint',
  'coverage',
  'mutate',
  'steps',
  'report',
  'sandbox',
  'sweep',
  'from-yarn',
];

const { version } = JSON.parse(
  readFileSync(require.resolve('gitano-acl/package.json'), 'utf8'),
) as { version: string };

const program = new Command('gitano-acl')
  .description('Tools around the access-policy suite. To run the suite itself: npx cucumber-js')
  .version(version)
  .addHelpText('after', '\nExit status: 0 fine, 1 a finding, 2 it could not run.')
  .showHelpAfterError('(add --help for the options and an example)')
  .exitOverride();

undoOnSignals();
watchOutput();
for (const stream of [process.stdout, process.stderr]) escapeAllWrites(stream);

const named = COMMANDS.filter((name) => name === process.argv[2]);
for (const name of named.length > 0 ? named : COMMANDS) {
  const file = createRequire(__filename)(`./${name}`) as { addCommand(program: Command): void };
  file.addCommand(program);
}

program.parseAsync().catch((error: Error) => {
  if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? 0 : COULD_NOT_RUN);
  const isFull = ['ENOSPC', 'EDQUOT'].includes((error as NodeJS.ErrnoException).code ?? '');
  giveUp(error.message + (isFull ? '. Make room, or set TMPDIR to another folder.' : ''));
});
