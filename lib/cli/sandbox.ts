import type { Command } from 'commander';
import { requireKind } from '../../support/servers';
import { startSandbox } from '../sandbox';
import { readSettings, sandboxOnly } from '../../support/run/settings';
import { checkEnvFile, formatSettings, writeEnvFile } from './env-file';
import {
  chooseRuleset,
  policyOption,
  rulesetOption,
  subcommand,
  type RulesOptions,
} from './options';
import { note } from './output';

export function addCommand(program: Command): void {
  subcommand(
    program,
    'sandbox',
    'serve a private copy of a Gitano or Gitolite site on loopback, until signalled',
    'sandbox --policy team',
  )
    .addOption(policyOption("enforce this policy's rules, or with --ruleset only name the policy"))
    .addOption(rulesetOption())
    .option(
      '--env-file <file>',
      'also write the settings to this new file, for a shell to source (on Node 20, start with "npx -- gitano-acl")',
    )
    .action(serve);
}

async function serve(options: RulesOptions & { envFile?: string }): Promise<void> {
  // Exiting, as opposed to being killed, removes the sandbox's folder and children.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(0));
  if (options.envFile) checkEnvFile(options.envFile);
  const given = readSettings(sandboxOnly(process.env));
  const ruleset = chooseRuleset(options);
  const kind = requireKind(ruleset);
  const sandbox = await startSandbox(kind.engine(), { ...given, ruleset });
  const policy = options.policy ?? given.policy;
  const text = formatSettings({
    ...sandbox.settings,
    ...(kind.isReadOnlyByDefault && { ACL_READ_ONLY: '0' }),
    ...(policy && { ACL_POLICY: policy }),
  });
  for (const warning of sandbox.copy.warnings) note(warning);
  if (!sandbox.settings.ACL_CGIT_URL) note('cgit is not installed, so it is not served.');
  if (options.envFile) writeEnvFile(options.envFile, text);
  process.stdout.write(text);
  note('The sandbox is ready. Ctrl-C stops it.');
}
