// Gitano's multimail plugin. The sandbox sends no mail: with `stdout` true, the pusher is shown it.
import { LaceError } from '../../lace/error';
import { MULTIMAIL } from '../../vocabulary';
import { capture } from '../../../sandbox/programs';
import type { Settings } from '../clod';
import { gitSettings } from '../../../sandbox/git';
import { runHook, updatesTable, type Push } from '../lua/hooks';
import type { Update } from '../ref-facts';
import { ADDRESS_KEYS, mailsFor, type MailSettings } from './imitation';

const ALLOWED_KEYS = [
  ...ADDRESS_KEYS,
  ...`from announceShortLog commitBrowseURL refchangeShowGraph refchangeShowLog administrator
      emailPrefix refFilterInclusionRegex refFilterExclusionRegex refFilterDoSendRegex
      refFilterDontSendRegex verbose stdout`.split(/\s+/),
];
const CALLER = { user: MULTIMAIL, groups: [], source: 'plugin_multimail' };

interface Job {
  settings: MailSettings;
  updates: Update[];
}

/** Gives the mail to show. Throws when the rules, the settings or the script are broken. */
export async function multimail(push: Push, moved: Update[]): Promise<string> {
  const { site, repository } = push;
  const { answer } = site.ask(repository.name, { operation: 'multimail', caller: CALLER });
  if (answer instanceof LaceError) throw answer;
  if (answer.effect === 'deny') return '';

  const job = await throughHook(push, { settings: layered(push), updates: moved });
  if (!job || !ADDRESS_KEYS.some((key) => job.settings[key])) return '';
  const settings = allowed(job.settings, repository.name);
  const mails = await mailsFor(repository.directory, settings, job.updates);
  if (settings.stdout !== 'true') {
    for (const { to } of mails)
      push.log(`Sending notification emails to: ${to} (the sandbox sends none)`);
    return '';
  }
  if (!site.multimail) return mails.map(({ text }) => text).join('');
  const shown = await runScript(push, site.multimail, { ...job, settings });
  if (mails.length > 0 && !/^To: /m.test(shown))
    throw new Error(`${site.multimail} printed no mail, though one is due. ${shown}`.trim());
  return shown;
}

function layered({ site, repository, user }: Push): MailSettings {
  const layer = (settings: Settings, prefix: string): [string, string][] =>
    [...settings]
      .filter(([key]) => key.startsWith(prefix))
      .map(([key, value]) => [key.slice(prefix.length), value]);
  const pusher = site.accounts.users.get(user)?.settings;
  return Object.fromEntries([
    ['from', `${pusher?.get('real_name') ?? user} <${pusher?.get('email_address') ?? ''}>`],
    ...layer(site.admin.settings, 'defaults.multimail.'),
    ...layer(repository.settings, 'multimail.'),
    ...layer(site.admin.settings, 'override.multimail.'),
  ]);
}

/** The job as the multimail hook leaves it, or undefined if the hook fails. */
async function throughHook(push: Push, job: Job): Promise<Job | undefined> {
  const { passed, events } = await runHook(
    push,
    'multimail',
    updatesTable(job.updates),
    job.settings,
  );
  if (!passed) return undefined;
  if (events.length === 0) return job;
  const changed: Job = { settings: {}, updates: [] };
  for (const [kind, name = '', first = '', second = ''] of events) {
    if (kind === 'setting') changed.settings[name] = first;
    if (kind !== 'update') continue;
    if (!/^([0-9a-f]{40} ){2}refs\/\S+$/.test(`${first} ${second} ${name}`))
      throw new Error(`the hook left updates["${name}"] without an oldsha and a newsha`);
    changed.updates.push({ ref: name, from: first, to: second });
  }
  changed.updates.sort((a, b) => a.ref.localeCompare(b.ref));
  return changed;
}

function allowed(given: MailSettings, repoName: string): MailSettings {
  const kept = Object.entries(given).filter(([key]) => ALLOWED_KEYS.includes(key));
  const settings: MailSettings = { ...Object.fromEntries(kept), repoName };
  if (settings.commitBrowseURL)
    settings.commitBrowseURL = settings.commitBrowseURL.split('%(repo)s').join(repoName);
  return settings;
}

async function runScript(push: Push, script: string, { settings, updates }: Job): Promise<string> {
  const config = Object.entries(settings).map(([key, value]) => [`multimailhook.${key}`, value]);
  const input = updates.map(({ ref, from, to }) => `${from} ${to} ${ref}\n`).join('');
  const { stdout, stderr } = await capture(script, [], input, {
    env: {
      ...gitSettings(Object.fromEntries(config) as MailSettings),
      GIT_DIR: '.',
      USER: push.user,
    },
    cwd: push.repository.directory,
  });
  return `${stderr.toString()}${stdout.toString()}`;
}
