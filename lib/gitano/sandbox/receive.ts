// A push, in Gitano's order: the pre-receive hook, then for each ref the rules and the update hook,
// and last the post-receive hook and the mail.

import { MASTER } from '../../model/git-names';
import { gitSettings, readTree } from '../../sandbox/git';
import { runChild } from '../../sandbox/programs';
import { LaceError } from '../lace/error';
import { ADMIN_REF, compileSite } from '../vocabulary';
import { Accounts } from './accounts';
import { answerGitHooks, gitHooksIn, type HookResult, type Stage } from './git-hooks';
import { hasHook, runHook, strayHooks, updatesTable, type Push } from './lua/hooks';
import { multimail } from './multimail';
import { isAbsent, readUpdate, type Update } from './ref-facts';
import { projectSettings, type Repository } from './repository';
import { brokenRules, Failure, type Request } from './request';
import { logPrefixOf, type SiteState } from './state';

/** Runs the git command that receives a push, with the hooks in place. */
export function receivePack(
  request: Request,
  repository: Repository,
  args: string[],
  { env = {} } = {},
): Promise<number> {
  const settings = gitSettings({
    'core.hooksPath': gitHooksIn(
      request.site.root,
      hasHook({ site: request.site, repository }, 'pre-receive'),
    ),
    'core.fsync': 'none',
    'http.receivepack': 'true',
    'receive.autogc': 'false',
    'receive.denyDeleteCurrent': 'ignore',
  });
  return runChild('git', args, request.streams, {
    env: { ...env, ...settings },
    onChannel: (channel) =>
      answerGitHooks(channel, (stage, updates) => answer(request, repository, stage, updates)),
  });
}

async function answer(
  request: Request,
  repository: Repository,
  stage: Stage,
  updates: Update[],
): Promise<HookResult> {
  let text = '';
  const log = (lines: string): void => void (text += request.prefixed(lines));
  const push: Push = { site: request.site, repository, user: request.caller.user, log };
  try {
    if (stage === 'update') {
      const [update] = updates as [Update];
      await judge(request, repository, update);
      const { passed } = await runHook(push, stage, update.ref, update.from, update.to);
      return { text, passed };
    }
    if (stage === 'post-receive') await reload(push, updates);
    const { passed } = await runHook(push, stage, updatesTable(updates));
    const mail = stage === 'post-receive' ? await multimail(push, updates) : '';
    return { text: text + mail, passed };
  } catch (error) {
    const { message } = error instanceof LaceError ? brokenRules(error) : (error as Error);
    log(error instanceof LaceError || error instanceof Failure ? message : `ERROR: ${message}`);
    return { text, passed: false };
  }
}

async function judge(request: Request, repository: Repository, update: Update): Promise<void> {
  const { site } = request;
  const { operation, ...details } = await readUpdate(
    repository.directory,
    update,
    site.rulesFor(repository.tree),
  );
  const { answer } = site.ask(repository.name, request.asking(operation, details));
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
  site: SiteState,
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

function reload({ site, repository, log }: Push, moved: Update[]): Promise<void> {
  const touched = (name: string): boolean => moved.some(({ ref }) => ref === name);
  const warn = (warning: string): void => log(`WARNING: ${warning}`);
  return site.exclusively(async () => {
    if (repository === site.admin && touched(MASTER)) {
      await site.reload();
      strayHooks(site.tree.keys(), 'global-hooks').forEach(warn);
    }
    if (touched(ADMIN_REF)) {
      await repository.reload();
      site.register(repository);
      strayHooks(repository.tree.keys(), 'hooks').forEach(warn);
    }
  });
}
