// A push, judged ref by ref. Real git receives it, and its hooks ask this process for each verdict.
import { accessSync, constants, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Duplex } from 'node:stream';
import { LaceError } from '../../lace/error';
import { ADMIN_REF, compileSite } from '../../lace/gitano';
import { Accounts } from './accounts';
import { runChild } from '../programs';
import { gitSettings, readTree } from './git';
import { multimail } from './multimail';
import { isAbsent, refFacts, type Update } from './ref-facts';
import { projectSettings, type Repository } from './repository';
import { brokenRules, Failure, type Request } from './request';
import { logPrefixOf, MASTER, type Site } from './site';

// The answer is lines to show, each behind `>`, and then an exit status.
const ANSWER = `while IFS= read -r line <&3; do
  case $line in '>'*) printf '%s\\n' "\${line#?}" >&2 ;; *) exit "$line" ;; esac
done
exit 1`;
const HOOKS = {
  update: `printf 'update %s %s %s\\n' "$2" "$3" "$1" >&3`,
  'post-receive': `while read -r line; do printf 'moved %s\\n' "$line" >&3; done; echo done >&3`,
};

export function installHooks({ root }: Site): void {
  mkdirSync(join(root, 'hooks'));
  for (const [name, question] of Object.entries(HOOKS)) {
    const path = join(root, 'hooks', name);
    writeFileSync(path, `#!/bin/sh\n${question}\n${ANSWER}\n`, { mode: 0o700 });
    try {
      accessSync(path, constants.X_OK);
    } catch {
      // git would skip the hook, and so accept every push.
      throw new Error(
        `Programs cannot run from ${root}. Set TMPDIR to a folder that is not mounted noexec.`,
      );
    }
  }
}

/** Runs the git command that receives a push, with the hooks in place. */
export function receivePack(
  request: Request,
  repository: Repository,
  args: string[],
  env = {},
): Promise<number> {
  const settings = gitSettings({
    'core.hooksPath': join(request.site.root, 'hooks'),
    'core.fsync': 'none',
    'http.receivepack': 'true',
    'receive.autogc': 'false',
    'receive.denyDeleteCurrent': 'ignore',
  });
  return runChild('git', args, request.streams, {
    env: { ...env, ...settings },
    onChannel: (channel) =>
      void answerHooks(request, repository, channel).catch(() => channel.destroy()),
  });
}

async function answerHooks(
  request: Request,
  repository: Repository,
  channel: Duplex,
): Promise<void> {
  const moved: Update[] = [];
  for await (const line of createInterface({ input: channel })) {
    const [question, from = '', to = '', ref = ''] = line.split(' ');
    if (question === 'moved') {
      moved.push({ ref, from, to });
      continue;
    }
    let [text, status] = ['', 0];
    try {
      if (question === 'update') await judge(request, repository, { ref, from, to });
      else text = await afterPush(request, repository, moved);
    } catch (error) {
      const { message } = error instanceof LaceError ? brokenRules(error) : (error as Error);
      [text, status] = [request.prefixed(message), 1];
    }
    channel.write(`${text.replace(/[^\n]*\n/g, '>$&')}${status}\n`);
  }
}

async function judge(request: Request, repository: Repository, update: Update): Promise<void> {
  const { site } = request;
  const { operation, ...facts } = await refFacts(
    repository,
    update,
    site.rulesFor(repository.tree),
  );
  const { answer } = site.ask(repository.name, { ...request.facts(operation), ...facts });
  if (answer instanceof LaceError) throw answer;
  if (answer.effect === 'deny') {
    throw new Failure(
      `CRIT: Rules refused update: ${answer.reason}`,
      'FATAL: Ruleset denied action. Sorry.',
    );
  }
  try {
    await checkContents(site, repository, update);
  } catch (error) {
    throw new Failure(
      `CRIT: ${(error as Error).message}`,
      'FATAL: Refusing configuration which does not compile',
    );
  }
}

/** Configuration that would not load is turned away, so that the old one stays in force. */
async function checkContents(
  site: Site,
  repository: Repository,
  { ref, to }: Update,
): Promise<void> {
  if (ref === ADMIN_REF && !isAbsent(to)) {
    const tree = await readTree(repository.directory, to);
    projectSettings(tree);
    site.rulesFor(tree);
  } else if (ref === MASTER && repository === site.admin) {
    const tree = isAbsent(to)
      ? new Map<string, string>()
      : await readTree(repository.directory, to);
    logPrefixOf(tree);
    new Accounts(tree);
    compileSite(tree, repository.tree);
  }
}

async function afterPush(
  request: Request,
  repository: Repository,
  moved: Update[],
): Promise<string> {
  const { site } = request;
  const notes: string[] = [];
  const touched = (name: string): boolean => moved.some(({ ref }) => ref === name);
  await site.exclusively(async () => {
    if (repository === site.admin && touched(MASTER)) {
      await site.reload();
      notes.push(...luaHooks(site.tree.keys()));
    }
    if (touched(ADMIN_REF)) {
      await repository.reload();
      site.register(repository);
      notes.push(...luaHooks(repository.tree.keys()));
    }
  });
  return (
    notes.map((note) => request.prefixed(`WARNING: ${note}`)).join('') +
    (await multimail(request, repository, moved))
  );
}

export function luaHooks(paths: Iterable<string>): string[] {
  return [...paths]
    .filter((path) => /^(global-)?hooks\//.test(path))
    .map((path) => `The sandbox does not run the Lua hook ${path}`);
}
