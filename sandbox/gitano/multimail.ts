// Gitano's multimail plugin. The sandbox sends no mail: it acts only when `stdout` is true.
import { MULTIMAIL } from '../../lace/gitano';
import { capture } from '../programs';
import type { Settings } from './clod';
import { gitSettings } from './git';
import type { Update } from './ref-facts';
import type { Repository } from './repository';
import type { Request } from './request';

const ADDRESS_KEYS = ['mailingList', 'refchangeList', 'announceList', 'commitList'];
const ALLOWED_KEYS = [
  ...ADDRESS_KEYS,
  ...`from announceShortLog commitBrowseURL refchangeShowGraph refchangeShowLog administrator
      emailPrefix refFilterInclusionRegex refFilterExclusionRegex refFilterDoSendRegex
      refFilterDontSendRegex verbose stdout`.split(/\s+/),
];

/** What the pusher is shown: the script's output or, with no script, what it would be given. */
export async function multimail(
  request: Request,
  repository: Repository,
  moved: Update[],
): Promise<string> {
  const { site, caller } = request;
  const facts = { operation: 'multimail', user: MULTIMAIL, group: [], source: 'plugin_multimail' };
  if (!site.allows(repository.name, facts)) return '';
  const settings = mailSettings(request, repository);
  if (settings.stdout !== 'true' || !ADDRESS_KEYS.some((key) => settings[key])) return '';

  const passed = Object.entries(settings).map(
    ([key, value]) => [`multimailhook.${key}`, value] as const,
  );
  const input = moved.map(({ ref, from, to }) => `${from} ${to} ${ref}\n`).join('');
  if (!site.multimail) return passed.map(([key, value]) => `${key}=${value}\n`).join('') + input;
  const env = { ...gitSettings(Object.fromEntries(passed)), GIT_DIR: '.', USER: caller.user };
  const { stdout, stderr } = await capture(site.multimail, [], input, {
    env,
    cwd: repository.directory,
  });
  return `${stderr.toString()}${stdout.toString()}\n`;
}

function mailSettings({ site, caller }: Request, repository: Repository): Record<string, string> {
  const layer = (settings: Settings, prefix: string): [string, string][] =>
    ALLOWED_KEYS.flatMap((key) => {
      const value = settings.get(prefix + key);
      return value === undefined ? [] : [[key, value]];
    });
  const pusher = site.accounts.users.get(caller.user)?.settings;
  const settings: Record<string, string> = Object.fromEntries([
    ['from', `${pusher?.get('real_name') ?? caller.user} <${pusher?.get('email_address') ?? ''}>`],
    ...layer(site.admin.settings, 'defaults.multimail.'),
    ...layer(repository.settings, 'multimail.'),
    ...layer(site.admin.settings, 'override.multimail.'),
    ['repoName', repository.name],
  ]);
  if (settings.commitBrowseURL) {
    settings.commitBrowseURL = settings.commitBrowseURL.split('%(repo)s').join(repository.name);
  }
  return settings;
}
