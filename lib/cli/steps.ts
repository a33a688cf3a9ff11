import { loadConfiguration, loadSupport } from '@cucumber/cucumber/api';
import type { Command } from 'commander';
import { ACTIONS, suits } from '../../support/claims/action-row';
import { PLUGIN, STEPS } from '../../support/config';
import { actionSteps, DECLARATIONS } from '../../support/gherkin/define';
import { PARAMETER_TYPES, SCOPE } from '../../support/parameter-types';
import { SETTINGS } from '../../support/run/settings';
import { kindInUse } from '../../support/servers';
import { didYouMean } from '../model/suggest';
import { jsonOption, subcommand } from './options';
import { print, report } from './output';

const SETS = [
  'people: @group, everyone, no one, anonymous, its creator, its WRITERS',
  'repositories: finance/*, @group, any repository, repositories matching "REGEX"',
  'repositories, on Gitano: repositories with KEY set to "VALUE", repositories with KEY matching "REGEX", repositories with rules of their own',
  'refs: branch release/*, tag v[0-9]*, any branch, any tag, any ref, ref matching "REGEX"',
  'sets of sets: A, B and C; A except B; A that is also B',
  "claims: A can ..., A can't ..., no one except A can ..., only A can ...",
  '"as things stand, ..." before any claim or table: one request, with the roles and settings that there are',
  "<who>, in any set: the person's own name, as in branch ext/<who>/*",
];

export function addCommand(program: Command): void {
  subcommand(
    program,
    'steps',
    "list the steps that features can use, the project's own among them",
    'steps clone',
  )
    .argument('[word...]', 'list only those that have these words')
    .addOption(jsonOption())
    .option('--glue', "print them as a file for Cucumber's editor extension")
    .action(listSteps);
}

async function listSteps(
  words: string[],
  { json, glue }: { json?: boolean; glue?: boolean },
): Promise<void> {
  const all = await definedSteps();
  if (glue) return print(editorGlue());
  const squeezed = (text: string): string => text.toLowerCase().replace(/[\s-]/g, '');
  const isWanted = (phrase: string): boolean =>
    words.every((word) => squeezed(phrase).includes(squeezed(word)));
  const having = (phrases: string[]): string[] => phrases.filter(isWanted).sort();
  const found = {
    actions: having(all.actions),
    steps: having(all.steps),
    sets: SETS.filter(isWanted),
  };
  const block = (title: string, phrases: string[]): string[] =>
    phrases.length > 0 ? [[title, ...phrases].join('\n  ')] : [];
  const blocks = [
    ...block(
      'Actions, as in "ann can ...", "ann can\'t ...", "ann attempts to ..." or a table\'s heading:',
      found.actions,
    ),
    ...block('Other steps:', found.steps),
    ...block('Sets, which an action or a table takes in place of a name:', found.sets),
  ];
  const vocabulary = [...all.actions, ...all.steps].flatMap(
    (phrase) => phrase.match(/[\w-]+/g) ?? [],
  );
  const hint = words
    .map((word) => (vocabulary.includes(word) ? '' : didYouMean(word, vocabulary)))
    .find(Boolean);
  const text =
    blocks.join('\n\n') ||
    `No step has "${words.join(' ')}"${hint ?? '. Give no word to list them all.'}`;
  report(json, found, [text], blocks.length === 0);
}

async function definedSteps(): Promise<{ actions: string[]; steps: string[] }> {
  const named = kindInUse();
  // The configuration would connect to the server.
  for (const name of SETTINGS) delete process.env[name];
  const { useConfiguration, runConfiguration: run } = await loadConfiguration();
  const support = useConfiguration.plugin.includes(PLUGIN)
    ? run.support
    : { requirePaths: [require.resolve(STEPS)] };
  const { stepDefinitions } = (await loadSupport({ ...run, support })) as unknown as {
    stepDefinitions: { pattern: string | RegExp }[];
  };
  const kind = named ?? kindInUse();
  const derived = new Set([...ACTIONS.values()].flatMap(actionSteps));
  return {
    actions: [...ACTIONS.values()].flatMap((row) => (suits(kind, row) ? row.phrase : [])),
    steps: stepDefinitions
      .map(({ pattern }) => String(pattern))
      .filter((phrase) => !derived.has(phrase) && suits(kind, DECLARATIONS.get(phrase) ?? {}))
      .map((phrase) => phrase.replace(SCOPE, '')),
  };
}

/** The extension reads source text, and knows only calls of Cucumber's own functions. */
function editorGlue(): string {
  const literal = (text: string): string =>
    text.includes("'") ? JSON.stringify(text) : `'${text}'`;
  return [
    '// @ts-nocheck',
    '// For the editor only, and never run. Written by "npx gitano-acl steps --glue".',
    'export function steps() {',
    ...PARAMETER_TYPES.map(
      ({ name, regexp }) =>
        `  defineParameterType({ name: '${name}', regexp: ${String(regexp)} });`,
    ),
    ...[...DECLARATIONS.keys()].map((phrase) => `  Given(${literal(phrase)}, () => {});`),
    '}',
  ].join('\n');
}
