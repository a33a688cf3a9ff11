// What to tell an administrator whose Gitolite has no `sudo`.

import { delegatesOf } from '../../../lib/gitolite/administrators';
import type { Files } from '../../../lib/gitolite/conf/statements';
import { inWords } from '../../../lib/model/lists';
import { enable } from './readiness';

const BY_SHELL = 'Set ACL_SERVER_SHELL, and the rules in force will say.';

export async function adviceOnSudo(files: Files): Promise<string> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a run starts sooner without it
  const { engine } = require('../../../lib/gitolite') as typeof import('../../../lib/gitolite');
  const site = await engine.openSite(files, { mayLackEngine: true });
  const names = (await delegatesOf(site).finally(() => site.close())).map(({ who }) => who);
  if (names.length === 0) return `${BY_SHELL} ${enable('sudo', 'if you have no such shell')}`;
  return `${BY_SHELL} Do not enable 'sudo' for this: ${inWords(names)} can start a push to gitolite-admin, and could then act as any user.`;
}
