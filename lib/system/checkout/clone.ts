// The clone that a folder lies in. Git is never left to look for it, as git would take a folder with
// files named HEAD, objects and refs for a repository, and a commit can hold those. None can hold .git.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { textOf, toBytes } from '../bytes';
import { outputOf } from '../child';

/** By these, git tells a hook which repository it is in, and where the objects of a push are waiting. */
const HOOK_VARIABLES =
  /^GIT_(DIR|COMMON_DIR|WORK_TREE|INDEX_FILE|PREFIX|QUARANTINE_PATH|(ALTERNATE_)?OBJECT_DIRECTOR\w+)$/;

export const outsideHook = (env: NodeJS.ProcessEnv): NodeJS.ProcessEnv =>
  Object.fromEntries(Object.entries(env).filter(([name]) => !HOOK_VARIABLES.test(name)));

/** With the commands that we use, a configuration can name a program only to watch files, or to fetch. */
export const NO_WATCHER = ['-c', 'core.fsmonitor='];
export const NO_FETCH = { GIT_ALLOW_PROTOCOL: '' };

/** The top of the work tree. Takes a real path. */
export function topAbove(folder: string): string | undefined {
  const dotGit = join(folder, '.git');
  if (statSync(dotGit, { throwIfNoEntry: false })?.isFile() || existsSync(join(dotGit, 'objects')))
    return folder;
  return folder === dirname(folder) ? undefined : topAbove(dirname(folder));
}

/** Where a folder lies below another: '', or a path that ends in a slash. */
export const prefixOf = (top: string, folder: string): string =>
  folder === top ? '' : `${toBytes(relative(top, folder))}/`;

export type State = 'tracked' | 'untracked' | 'not checked out';

/** What `git add --all` would commit at or below a path, by path from the top. */
export function filesKnownTo(top: string, path: string): Map<string, State> {
  const args = ['ls-files', '-z', '-t', '--cached', '--others', '--exclude-standard', '--', path];
  const states: Record<string, State> = { '?': 'untracked', S: 'not checked out' };
  return new Map(
    // A clone within the clone is listed with a slash at its end.
    [...git(top, args).matchAll(/(.) (.*?)\/?\0/gs)].map(([, tag = '', name = '']) => [
      name,
      states[tag] ?? 'tracked',
    ]),
  );
}

export function localAttributesOf(top: string): Buffer | undefined {
  const path = textOf(git(top, ['rev-parse', '--git-path', 'info/attributes']));
  return contentsOf(resolve(top, path));
}

export const contentsOf = (path: string): Buffer | undefined =>
  existsSync(path) ? readFileSync(path) : undefined;

function git(top: string, args: string[]): string {
  const place = ['-C', top, '--git-dir=.git', '--work-tree=.', '--literal-pathspecs'];
  const env = { ...outsideHook(process.env), ...NO_FETCH };
  return outputOf('git', [...place, ...NO_WATCHER, ...args], env);
}
