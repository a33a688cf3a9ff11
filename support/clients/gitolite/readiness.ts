// What a Gitolite site must change before the suite can create things on it, and remove them again.

import { readConf, type Files } from '../../../lib/gitolite/conf/statements';
import { perlMatches } from '../../../lib/gitolite/site/names';
import { bothStreams, type Ssh } from '../../ssh/ssh';
import { readRefs } from '../refs';
import { countLines, type Kind, type Probe, type Readiness, type Server } from '../server';
import { OWN_CONF } from './checkout';
import { greeted, rightsInInfo } from './replies';

interface Subject {
  server: Server;
  admin: Ssh;
  files: Files;
  probe: Probe;
}

const NOT_ENABLED = /unknown git\/gitolite command/;
const WILD_PATTERN = /^ [R ] [W ] C\t(\S+)$/gm;

export const enable = (name: string, why: string): string =>
  `Add '${name}' to the ENABLE list in .gitolite.rc, ${why}.`;

const paste = (...lines: string[]): string => lines.map((line) => `\n    ${line}`).join('');

export async function readinessOf(subject: Subject, kinds: Kind[]): Promise<Readiness> {
  const { stdout: info, stderr } = await subject.admin.run(['info'], '', countLines);
  const [{ obstacles = [], notes = [], hasRefusedToCreate } = {}, accounts] = await Promise.all([
    kinds.includes('repository') ? repositoryReadiness(subject, info) : undefined,
    kinds.some((kind) => kind !== 'repository') ? accountObstacles(subject, info) : [],
  ]);
  if (NOT_ENABLED.test(stderr)) obstacles.unshift(enable('info', 'to list repositories'));
  return { obstacles: [...obstacles, ...accounts], notes, hasRefusedToCreate };
}

/** Users and groups are pushed to gitolite-admin. `info` is that command's output. */
async function accountObstacles(
  { server, files, probe }: Subject,
  info: string,
): Promise<string[]> {
  const [name, adminRights] = [greeted(info), rightsInInfo(info)];
  const obstacles = includeObstacles(files);
  if (!name) return obstacles;
  if (!adminRights.get(server.adminRepository)?.write)
    return [`Give ${name} RW on gitolite-admin, for test users and groups.`, ...obstacles];
  return [...obstacles, ...(isWhole(files) ? await probe.drift() : [])];
}

/** Whether the files alone say what the server's rules are. A file that they lack may be on the server. */
const isWhole = (files: Files): boolean =>
  readConf(files).every(
    (line) =>
      line.kind !== 'unknown' &&
      !line.text.includes('%HOSTNAME') &&
      (line.kind !== 'include' || line.included.length > 0 || isOursOrOptional(line.text)),
  );

const isOursOrOptional = (include: string): boolean =>
  include.includes(OWN_CONF.replace('conf/', '')) || /["'][^/]\S*\*/.test(include);

function includeObstacles(files: Files): string[] {
  const probe = new Map(files).set(OWN_CONF, '@gitano-acl-probe = nobody');
  const line = readConf(probe).find(({ file }) => file === OWN_CONF);
  if (line && !line.subconf) return [];
  const where = line ? 'ahead of the subconf line that takes the file now' : 'at its end';
  return [
    `Add this to conf/gitolite.conf, ${where}, for test users and groups:${paste('include "gitano-acl.conf"')}`,
  ];
}

/** Only wild repositories can be removed from afar. */
async function repositoryReadiness(
  { server, admin, probe: { unused, reserve } }: Subject,
  info: string,
): Promise<Readiness> {
  const [help, unlock] = await Promise.all([
    admin.run(['help']),
    admin.run(['D', 'unlock', unused]),
  ]);
  const has = async (command: string): Promise<boolean> =>
    help.status === 0
      ? help.stdout.split(/\s+/).includes(command)
      : !NOT_ENABLED.test((await admin.run([command, '-h'])).stderr);
  const obstacles: string[] = [];
  const notes = help.status === 0 ? [] : ["'help' is not enabled, so each command was tried."];
  if (!(await has('desc')))
    notes.push(enable('desc', 'or sweep --older-than cannot recognise test repositories'));
  if (!(await has('create'))) obstacles.push(enable('create', 'to create test repositories'));

  const isDisabled = /'rm' are disabled/.test(bothStreams(unlock));
  const canRemove = !isDisabled && !NOT_ENABLED.test(unlock.stderr);
  if (isDisabled)
    obstacles.push(
      'Take D_DISABLE_RM out of .gitolite.rc, or test repositories would stay for ever.',
    );
  else if (!canRemove) obstacles.push(enable('D', 'to remove test repositories'));

  const user = greeted(info) ?? 'YOUR-NAME';
  const patterns = [...info.matchAll(WILD_PATTERN)].map(([, pattern = '']) => pattern);
  const name = nameWithin(patterns, user, unused);
  // The only sign of no-auto-create is what a clone does, so that is tried only if it can be undone.
  const mayTry = canRemove && greeted(info) !== undefined;
  if (mayTry) reserve(name ?? unused);
  const clone = mayTry ? (await readRefs(server, admin, name ?? unused)).outcome : 'refused';
  const hasRefusedToCreate = mayTry && name !== undefined && clone !== 'allowed';
  const hasNoPattern = clone === 'refused' && patterns.length === 0;
  const why = 'so that a clone creates nothing';
  if (clone === 'allowed') obstacles.push(enable('no-auto-create', why));
  if (!mayTry || hasNoPattern)
    obstacles.push(enable('no-auto-create', `if it is not there, ${why}`));
  if (hasNoPattern) {
    const lines = paste('repo [a-zA-Z0-9].*', `    C   = ${user}`, '    RW+ = CREATOR');
    obstacles.push(`Add a wild pattern to conf/gitolite.conf, for test repositories:${lines}`);
  }
  return { obstacles, notes, hasRefusedToCreate };
}

/** A repository name that one of the patterns takes, if it is easily found. */
function nameWithin(patterns: string[], user: string, unused: string): string | undefined {
  for (const pattern of patterns.map((text) => text.replace(/\bCREATOR\b/, user))) {
    const name = (/^[\w/@-]*/.exec(pattern)?.[0] ?? '') + unused;
    try {
      if (perlMatches(`^${pattern}$`, name)) return name;
    } catch {
      // Only Perl can read this pattern.
    }
  }
  return undefined;
}
