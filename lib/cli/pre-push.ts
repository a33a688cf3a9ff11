// The hook that `init --hook` writes.
import { existsSync, readFileSync } from 'node:fs';
import { complete, start } from '../system/child';
import { writeWhole } from '../system/files';
import { indent, print } from './output';

/** `folder` is where the suite lies in the work tree, at whose top git runs a hook. */
const hookFor = (folder: string): string => `#!/bin/sh
# Stops a push of access rules that have an error, or that break the features.
# To push all the same: git push --no-verify
cd './${folder.replaceAll("'", "'\\''")}' || exit 1
while read -r _ commit ref _; do
  case $ref in refs/heads/*) ;; *) continue ;; esac
  # A branch that is being deleted comes with all zeros.
  case $commit in *[!0]*) npx --no gitano-acl check "$commit" </dev/null || exit 1 ;; esac
done
`;

export async function addPrePushHook(): Promise<void> {
  const args = ['rev-parse', '--show-prefix', '--git-path', 'hooks/pre-push'];
  const { status, stdout, stderr } = await complete(start('git', args));
  if (status !== 0) throw new Error(`A hook needs a git repository. ${stderr.trim()}`);
  const [folder = '', path = ''] = stdout.split('\n');
  const hook = hookFor(folder);
  if (!existsSync(path)) {
    writeWhole(path, hook, 0o755);
    return print(`wrote ${path}`);
  }
  if (readFileSync(path, 'utf8') === hook) return print(`kept  ${path}`);
  throw new Error(
    `${path} is another hook, and was left alone. Have it do this as well:\n\n${indent(hook.trim())}`,
  );
}
