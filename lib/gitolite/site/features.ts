// Every command, trigger, VREF and piece of sugar that Gitolite ships, and what each can grant.

import { unique } from '../../model/lists';
import type { Files } from '../../model/question';
import { MAIN_CONF } from '../conf/lines';
import type { Rc } from '../engine/oracle';

/** These grant nothing that the rules do not: they show, log, tidy, refuse, or only write the conf another way. */
const GRANT_NOTHING = `
  help info desc readme motd lock writable who-pushed owns creator access git-config htpasswd
  rsync git-annex-shell svnserve mirror 1plus1 list-dangling-repos print-default-rc sshkeys-lint
  compile-template-data ssh-authkeys ssh-authkeys-split daemon gitweb cgit from-options
  set-default-roles no-auto-create no-create-on-read repo-specific-hooks expand-deny-messages
  update-description-file renice bg
  CpuTime Kindergarten Motd RefexExpr RepoUmask TProxy Writable
  continuation-lines keysubdirs-as-groups macros refex-expr`;

/** routes.ts and past-rules.ts have the requests of each of these. */
export const GRANTING = {
  create: 'makes a wild repository',
  perms: "lets a wild repository's creator give out roles",
  D: "lets a wild repository's creator remove it",
  fork: 'makes a wild repository with all the refs of another',
  sudo: 'lets anyone who can start a push to gitolite-admin run commands as any user',
  'symbolic-ref': 'lets anyone who can start a push make any ref an alias of another',
  newbranch: 'makes a branch with W alone, and runs no VREF',
  config: "lets a wild repository's creator set the keys that user-configs names",
  option: "lets a wild repository's creator set the options that user-options names",
  'partial-copy': 'shows the branches of a repository in its copy, and passes pushes back',
  'create-with-reference': 'lets a new repository use all the objects of the one that it refers to',
  sskm: 'lets users add and remove keys of their own',
  upstream: 'makes each read fetch every ref from another repository, by force',
  Alias: 'takes one name of a repository for another',
  Mirroring: 'lets any server-* key read every repository, and push to those that are mirrored',
  Shell: 'gives some users a shell on the server',
};

export type Feature = keyof typeof GRANTING;

type Refusable = 'files' | 'new files' | 'merges' | 'one branch' | 'large pushes';

/** What a shipped VREF can refuse. A push of one small file passes those that look for `large pushes`. */
export const VREFS: Record<string, Refusable | undefined> = {
  NAME: 'files',
  NAME_NC: 'new files',
  'MERGE-CHECK': 'merges',
  VOTES: 'one branch',
  COUNT: 'large pushes',
  FILETYPE: 'large pushes',
  MAX_NEWBIN_SIZE: 'large pushes',
  lock: 'large pushes',
  // These depend on what no checkout holds, so a push that they see is in doubt.
  'EMAIL-CHECK': undefined,
  'partial-copy': undefined,
  'refex-expr': undefined,
};

/** `push` is left out: it is meant for the server's own shell, and goes past every rule. */
const KNOWN = new Set([...GRANT_NOTHING.trim().split(/\s+/), ...Object.keys(GRANTING)]);

const HARMLESS = '# gitano-acl: harmless';

export const declaringHarmless = (name: string): string =>
  `add the line "${HARMLESS} ${name}" to ${MAIN_CONF}`;

/** The features of which the conf says that they grant and refuse nothing beyond what it shows. */
export const harmlessIn = (files: Files): string[] =>
  (files.get(MAIN_CONF) ?? '')
    .split('\n')
    .map((line) => line.trim())
    .filter((line) => line.startsWith(`${HARMLESS} `))
    .flatMap((line) => line.slice(HARMLESS.length).split(/[\s,]+/));

/** Which file this line brings in depends on the rc file. */
const BY_HOST = /^[ \t]*(include|subconf)\s[^#\n]*%HOSTNAME/m;

/** The programs that Gitolite ships under another name than that of their feature. */
const OTHER_NAMES =
  /^(push|update-git-configs|update-git(-daemon|web)-access-list|update-gitweb-daemon-from-options|ssh-authkeys-shell-users|AutoCreate)$/;

const PROGRAM_PATH =
  /(?:^|\/)(?:commands|triggers(?:\/post-compile)?|Triggers|syntactic-sugar)\/([^/]+?)(?:\.pm)?$/;
const LIBRARY_PATH = /(?:^|\/)lib\/(Gitolite\/(?!Triggers\/).+)\.pm$/;

/** The checkout's code that would take the place of Gitolite's own. One program runs another, so it need not be enabled. */
const replacedIn = (files: Files): string[] =>
  [...files.keys()].flatMap((path) => {
    const name = PROGRAM_PATH.exec(path)?.[1] ?? '';
    return KNOWN.has(name) || OTHER_NAMES.test(name) ? name : (LIBRARY_PATH.exec(path)?.[1] ?? []);
  });

/** What is not understood, and could change the verdict on any request. */
export function unknownTriggers({ triggers = [], hostname }: Rc, files: Files): string[] {
  const lacksHost = !hostname && [...files.values()].some((text) => BY_HOST.test(text));
  return undeclared(files, [
    ...triggers.filter((name) => !KNOWN.has(name)),
    ...replacedIn(files),
    ...(lacksHost ? ['HOSTNAME'] : []),
  ]);
}

/** The enabled features that are not understood. Those that are no triggers are commands, and only add requests. */
export const unknownEnabled = ({ features }: Rc, files: Files): string[] =>
  undeclared(
    files,
    features.filter((name) => !KNOWN.has(name)),
  );

function undeclared(files: Files, names: string[]): string[] {
  const harmless = harmlessIn(files);
  return unique(names.filter((name) => !harmless.includes(name))).sort();
}

/** A VREF in the checkout may replace one of the same name that Gitolite ships. */
export const ownVrefs = (paths: string[]): string[] =>
  paths.flatMap((path) => /(?:^|\/)VREF\/([^/]+)$/.exec(path)?.[1] ?? []);

/** Which repositories have a pre-receive hook: all, or those for which an option names one. */
export function hookedIn(files: Files): 'all' | 'named' | undefined {
  if (harmlessIn(files).includes('pre-receive')) return undefined;
  const isCommon = [...files.keys()].some((path) => path.endsWith('hooks/common/pre-receive'));
  return isCommon ? 'all' : 'named';
}
