import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { loadSupport } from '@cucumber/cucumber/api';
import type { Command } from 'commander';
import { STEPS } from '../support/config';
import { isDefined } from '../support/gherkin/define';
import { subcommand } from './options';
import { FINDING, note } from './output';
import { toGherkin } from './yarn/gherkin';
import { decode, readYarn } from './yarn/read';

export function addCommand(program: Command): void {
  subcommand(
    program,
    'from-yarn',
    'print yarn scenarios as Gherkin',
    'from-yarn acl.yarn > features/acl.feature',
  )
    .argument('<files...>', 'yarn files, which become one feature')
    .action(convert);
}

async function convert(files: string[]): Promise<void> {
  const items = files.flatMap((file) => readYarn(decode(readFileSync(file), file), file));
  if (!items.some(({ kind }) => kind === 'scenario')) {
    throw new Error(
      `There is no scenario in ${files.join(', ')}. One begins with a line "SCENARIO name", indented by four spaces.`,
    );
  }
  const { gherkin, steps, lost } = toGherkin(items, basename(files[0] ?? '', '.yarn'));
  process.stdout.write(gherkin);

  const sources = {
    paths: [],
    defaultDialect: 'en',
    names: [],
    tagExpression: '',
    order: 'defined' as const,
  };
  await loadSupport({ sources, support: { requirePaths: [require.resolve(STEPS)] } });
  const problems = [
    ...steps
      .filter(({ text }) => !isDefined(text))
      .map(({ place, text }) => `${place}: undefined step: ${text}`),
    ...lost.map(
      ({ place, text }) =>
        `${place}: this FINALLY is no removal, so it needs an After hook of your own: ${text}`,
    ),
  ];
  for (const problem of problems) note(problem);
  if (problems.length > 0) process.exitCode = FINDING;
}
