import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { loadSupport } from '@cucumber/cucumber/api';
import type { Command } from 'commander';
import { STEPS } from '../../support/config';
import { isDefined } from '../../support/gherkin/define';
import { subcommand } from './options';
import { FINDING, indent, note } from './output';
import { toGherkin } from './yarn/feature';
import { decode, readYarn } from './yarn/read';
import { ShellSteps } from './yarn/shell-steps';
import { writeStepsFile, type YarnOptions } from './yarn/steps-file';

interface Options extends YarnOptions {
  steps?: string;
  preferShell?: boolean;
}

const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function addCommand(program: Command): void {
  subcommand(
    program,
    'from-yarn',
    'print yarn scenarios as Gherkin',
    'from-yarn acl.yarn --steps steps/yarn.ts > features/acl.feature',
  )
    .argument('<files...>', 'yarn files, which become one feature')
    .option('--steps <file.ts>', "also write definitions for the yarn's own IMPLEMENTS")
    .option('--prefer-shell', 'use an IMPLEMENTS even where the package has the same step')
    .option('--shell-library <file>', 'as in yarn; may be repeated', repeated)
    .option('--env <name[=value]>', 'as in yarn; a name alone is read at run time', repeated)
    .option('--shell <program>', 'as in yarn (default: /bin/sh)')
    .option('--shell-arg <arg>', 'as in yarn; may be repeated (default: -xeu)', repeated)
    .option('--cd-datadir', 'as in yarn')
    .option('--require-assumptions', 'as in yarn')
    .action(convert);
}

async function convert(files: string[], options: Options): Promise<void> {
  const { steps: stepsFile, preferShell, ...forYarn } = options;
  if (!stepsFile && Object.keys(options).length > 0)
    throw new Error('These options are for shell steps. Add --steps FILE.ts.');
  const items = files.flatMap((file) => readYarn(decode(readFileSync(file), file), file));
  const has = (wanted: string): boolean => items.some(({ kind }) => kind === wanted);
  if (!has('scenario') && !(stepsFile && has('implements'))) {
    throw new Error(
      `There is no scenario in ${files.join(', ')}. One begins with a line "SCENARIO name", indented by four spaces.`,
    );
  }
  await loadPackageSteps();
  const shell = new ShellSteps(stepsFile ? items : [], isDefined, preferShell);
  const { gherkin, steps, lost } = toGherkin(items, basename(files[0] ?? '', '.yarn'), (step) =>
    shell.claim(step),
  );
  const { kept, except, replaced } = shell.result();
  if (stepsFile) writeStepsFile(stepsFile, kept, { ...forYarn, except });
  if (has('scenario')) process.stdout.write(gherkin);
  if (replaced.length > 0) {
    note("The package's own steps are used in place of these. --prefer-shell keeps yours.");
    note(indent(replaced.join('\n')));
  }

  const problems = [
    ...steps
      .filter(({ text }) => !isDefined(text))
      .map(({ place, text }) => `${place}: undefined step: ${text}`),
    ...shell.problems,
    ...lost.map(
      ({ place, text }) =>
        `${place}: this FINALLY is no removal, so it needs an IMPLEMENTS and --steps, or an After hook of your own: ${text}`,
    ),
  ];
  for (const problem of problems) note(problem);
  if (problems.length > 0) process.exitCode = FINDING;
}

async function loadPackageSteps(): Promise<void> {
  const sources = {
    paths: [],
    defaultDialect: 'en',
    names: [],
    tagExpression: '',
    order: 'defined' as const,
  };
  await loadSupport({ sources, support: { requirePaths: [require.resolve(STEPS)] } });
}
