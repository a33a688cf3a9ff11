import { InvalidArgumentError, Option, type Command } from 'commander';
import { kindOfCheckout } from '../../support/servers';
import { DEFAULT_POLICY, POLICIES, shipped, type Policy } from '../../support/run/policies';
import { readSettings, sandboxOnly } from '../../support/run/settings';

export interface RulesOptions {
  policy?: Policy;
  ruleset?: string;
  json?: boolean;
}

/** Where `init` puts the rules, outside an admin checkout. */
export const OWN_RULESET = 'ruleset';

export const isCheckout = (folder: string): boolean => kindOfCheckout(folder) !== undefined;

export function subcommand(
  program: Command,
  name: string,
  description: string,
  example: string,
): Command {
  return program
    .command(name)
    .description(description)
    .addHelpText('after', `\nExample:\n  npx gitano-acl ${example}`);
}

export const policyOption = (help: string): Option =>
  new Option('--policy <policy>', help).choices(POLICIES);
export const rulesetOption = (): Option =>
  new Option('--ruleset <dir>', 'a checkout of gitano-admin or gitolite-admin');
export const jsonOption = (): Option => new Option('--json', 'print the result as JSON');

export function thresholdOption(help: string): Option {
  return new Option('--threshold <percent>', help).default(100).argParser((text) => {
    const value = /^\d+(\.\d+)?%?$/.test(text) ? parseFloat(text) : NaN;
    if (!(value <= 100)) throw new InvalidArgumentError('Give a number from 0 to 100.');
    return value;
  });
}

/** The flags, else the settings, else the rules in this folder, else the default policy's. */
export function chooseRuleset({ policy, ruleset }: RulesOptions): string {
  const settings = readSettings(sandboxOnly(process.env));
  const here = ['.', OWN_RULESET].find(isCheckout);
  return (
    ruleset ??
    (policy && shipped('rulesets', policy)) ??
    settings.ruleset ??
    here ??
    shipped('rulesets', settings.policy ?? DEFAULT_POLICY)
  );
}
