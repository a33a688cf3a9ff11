// What git_multimail.py would send, and to whom. The layout of the mail is the sandbox's own.
import { pcreMatches } from '../../lace/pcre';
import { refsIn } from '../../../system/git-directory';
import { ObjectReader } from '../../../system/git-reader';
import { git } from '../../../sandbox/git';
import { isAbsent, type Update } from '../ref-facts';

export type MailSettings = Record<string, string>;

export interface Mail {
  to: string;
  text: string;
}

export const ADDRESS_KEYS = ['mailingList', 'refchangeList', 'announceList', 'commitList'];
const NOTES = '^refs/notes/';
const MOST_COMMITS = 500;

/** One mail about each ref change, and one with the commits that it brings. */
export async function mailsFor(
  directory: string,
  settings: MailSettings,
  updates: Update[],
): Promise<Mail[]> {
  const isSeen = refFilter(settings, 'refFilterInclusionRegex', 'refFilterExclusionRegex', NOTES);
  const isSent = refFilter(settings, 'refFilterDoSendRegex', 'refFilterDontSendRegex');
  const changes = updates.filter(({ ref }) => isSeen(ref) && isSent(ref));
  const refs = [...refsIn(directory).keys()];
  const known = [
    ...refs.filter((ref) => isSeen(ref) && !changes.some((c) => c.ref === ref)),
    ...changes.map(({ from }) => from).filter((id) => !isAbsent(id)),
  ];
  const mails: Mail[] = [];
  for (const { ref, from, to } of changes) {
    const range = [to, ...known.map((name) => `^${name}`)].join('\n');
    const log = async (...format: string[]): Promise<string> =>
      isAbsent(to) ? '' : git(directory, ['log', `-${MOST_COMMITS}`, ...format, '--stdin'], range);
    const object = await new ObjectReader(directory).object(isAbsent(to) ? from : to);
    const isTag = object.type === 'tag';
    const change = `${from} ${to} ${ref}\n`;
    const summary = isTag ? String(object.body) : '';
    const commits = await log('--stat', '--patch');
    mails.push(
      ...mail(
        settings,
        [...(isTag ? ['announceList'] : []), 'refchangeList', 'mailingList'],
        change + summary + (await log('--oneline', '--stat')),
      ),
      ...(commits ? mail(settings, ['commitList', 'mailingList'], change + commits) : []),
    );
    if (!isAbsent(to)) known.push(to);
  }
  return mails;
}

/** Goes to the first of `lists` that is set, and shows the settings that would shape it. */
function mail(settings: MailSettings, lists: string[], body: string): Mail[] {
  const list = lists.find((key) => key in settings);
  const to = list && settings[list]?.trim();
  if (!to || to === 'none') return [];
  const shown = Object.entries(settings)
    .filter(([key]) => key === list || !(ADDRESS_KEYS.includes(key) || key.startsWith('refFilter')))
    .map(([key, value]) => `multimailhook.${key}=${value}\n`);
  return [{ to, text: `To: ${to}\n${shown.join('')}${body}\n` }];
}

/** Each setting is a list of regular expressions, with spaces between them. */
function refFilter(
  settings: MailSettings,
  only: string,
  never: string,
  ...neverByDefault: string[]
): (ref: string) => boolean {
  const patterns = (key: string): string[] => settings[key]?.match(/\S+/g) ?? [];
  const [wanted, unwanted] = [patterns(only), patterns(never)];
  if (wanted.length > 0 && unwanted.length > 0)
    throw new Error(`${only} and ${never} cannot both be set`);
  const matches = (ref: string, any: string[]): boolean => any.some((p) => pcreMatches(ref, p));
  return (ref) =>
    wanted.length > 0 ? matches(ref, wanted) : !matches(ref, [...unwanted, ...neverByDefault]);
}
