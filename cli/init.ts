import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import type { Command } from 'commander';
import { readCheckout } from '../sandbox/gitano/checkout';
import { DEFAULT_POLICY, shipped, type Policy } from '../support/run/policies';
import { isCheckout, OWN_RULESET, policyOption, subcommand } from './options';
import { note, print } from './output';

const OTHER_CONFIGS = ['js', 'mjs', 'json', 'yaml', 'yml'].map(
  (extension) => `cucumber.${extension}`,
);

export function addCommand(program: Command): void {
  subcommand(
    program,
    'init',
    'start a suite of your own in this folder; no file is overwritten',
    'init --policy simple',
  )
    .addOption(policyOption('the policy to start from').default(DEFAULT_POLICY))
    .action(({ policy }: { policy: Policy }) => init(policy));
}

function init(policy: Policy): void {
  const inCheckout = isCheckout('.');
  const ruleset = inCheckout ? '.' : OWN_RULESET;
  const template = (name: string): string =>
    readFileSync(shipped('cli', 'templates', name), 'utf8');
  const features = ['common', policy].flatMap((folder) =>
    readdirSync(shipped('features', folder)).map((name) => join('features', folder, name)),
  );
  const rules = inCheckout ? [] : [...readCheckout(shipped('rulesets', policy))];
  const files: [path: string, text: string][] = [
    [
      'cucumber.cjs',
      template('cucumber.txt').replace('POLICY', policy).replace('RULESET', ruleset),
    ],
    ['.github/workflows/access-policy.yml', template('workflow.yml')],
    ['.gitignore', 'node_modules/\nreports/\n'],
    ...features.map((path): [string, string] => [path, readFileSync(shipped(path), 'utf8')]),
    ...rules.map(([path, text]): [string, string] => [join(OWN_RULESET, path), text]),
  ];
  for (const [path, text] of files) print(`${writeNew(path, text) ? 'wrote' : 'kept '} ${path}`);

  const config = [...OTHER_CONFIGS, 'cucumber.cjs']
    .filter((path) => existsSync(path))
    .find((path) => !readFileSync(path, 'utf8').includes('gitano-acl'));
  if (config) note(`\nYour ${config} does not load gitano-acl. It needs:\n\n${files[0]?.[1]}`);
  if (!readFileSync('.gitignore', 'utf8').includes('node_modules'))
    note('\nAdd node_modules/ and reports/ to your .gitignore.');
  print(
    `\nThe features are in features/, and test the rules in ${inCheckout ? 'this checkout' : `${ruleset}/`}. Next: npx cucumber-js`,
  );
}

function writeNew(path: string, text: string): boolean {
  if (lstatSync(path, { throwIfNoEntry: false })) return false;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { flag: 'wx' });
  return true;
}
