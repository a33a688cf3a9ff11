// What is doubtful in a gitolite.conf. Gitolite says which rule decides what.
import { keyHolder, MAIN_CONF, usersOf, type Files, type RuleLine } from '../conf/statements';
import { findingAt, lintConf } from './lines';
import { SiteConf } from '../../old/gitolite/site-conf';
import { PUBLIC_READERS, visitsTo } from '../../old/gitolite/visits';
import { inOrder, type Finding } from '../../model/finding';
import { lintReach } from './reach';
import { GitoliteError, Oracle, type GitoliteOptions } from '../engine/oracle';
import { survey } from '../../old/gitolite/survey';

const ADMIN_REPOSITORY = 'gitolite-admin';
const TOP = { file: MAIN_CONF, line: 1 };
/** The warnings that a check of our own gives with a place. */
const PLACED =
  /^(possible undeclared group|syntax error|doesn't make sense|included file not found|expanding)|already included$/;

export async function lintGitolite(files: Files, options: GitoliteOptions): Promise<Finding[]> {
  const conf = new SiteConf(files);
  const oracle = new Oracle(options);
  try {
    const compiled = await oracle.compile(files).catch((error: Error) => {
      if (error instanceof GitoliteError) return error;
      throw error;
    });
    const { roles, httpUser, leftOut } = await oracle.rc();
    const warnings = compiled instanceof Error ? undefined : compiled.warnings;
    const userGroups = new Set(conf.rules.flatMap(({ users }) => users));
    const written = lintConf(conf, {
      notPeople: ['CREATOR', ...roles, ...PUBLIC_READERS, httpUser ?? ''],
      isDefinedElsewhere: (group) =>
        userGroups.has(group)
          ? leftOut.includes('GROUPLIST_PGM') ||
            warnings?.includes(`possible undeclared group '${group}'`) === false
          : conf.hasTemplates,
    });
    if (compiled instanceof Error)
      return inOrder([
        ...written,
        said(conf, 'compile', `Gitolite refuses the conf: ${compiled.message}`),
      ]);
    const others = compiled.warnings.filter((warning) => !PLACED.test(warning));
    return inOrder([
      ...written,
      ...others.map((warning) => said(conf, 'ignored-line', `Gitolite warns: ${warning}`)),
      ...lintReach(conf, await survey(oracle, [...visitsTo([conf], roles)])),
      ...(await lockOut(conf, oracle, roles)),
    ]);
  } finally {
    oracle.stop();
  }
}

/** Gitolite's own messages name a word, and give no place. */
function said(conf: SiteConf, check: Finding['check'], message: string): Finding {
  const [, subconf] = /subconf '(.+)' attempting/.exec(message) ?? [];
  const [, named = ''] = (!subconf && /'([^']+)'/.exec(message)) || (/(\S+)$/.exec(message) ?? []);
  const word = named.replace(/^refs\/heads\//, '');
  const lines = conf.statements.filter((line) => !subconf || line.subconf === subconf);
  const line =
    lines.find(({ text }) => text.split(' ').includes(word)) ??
    lines.find(({ text }) => text.includes(word));
  return findingAt(conf, line ?? TOP, word, check, message);
}

/** Somebody with a key must be able to push a change to the conf. */
async function lockOut(conf: SiteConf, oracle: Oracle, roles: string[]): Promise<Finding[]> {
  const holders = new Set([...conf.files.keys()].flatMap((path) => keyHolder(path) ?? []));
  const users = [...new Set([...usersOf(conf.files, roles), 'someone'])].filter((user) =>
    /^[a-z\d][-\w.@+]*$/i.test(user),
  );
  const refs = ['any', 'refs/heads/master', 'refs/heads/main', `VREF/NAME/${MAIN_CONF}`];
  const verdicts = await oracle.ask(
    users.flatMap((user) =>
      refs.map((ref) => ({ repository: ADMIN_REPOSITORY, user, perm: 'W', ref, creator: '' })),
    ),
  );
  const able: string[] = [];
  let barrier: Pick<RuleLine, 'file' | 'line'> | undefined;
  for (const user of users) {
    const [start, master, main, path] = verdicts.splice(0, refs.length);
    // Gitolite's admin branch is master, unless the rules are written for main.
    const isOnMain = main?.allowed && /\bmain\b/.test(main.rule?.text ?? '');
    const refusal = [start, isOnMain ? main : master, path].find((verdict) => !verdict?.allowed);
    if (refusal) barrier ??= refusal.rule;
    else able.push(user);
  }
  if (able.some((user) => holders.size === 0 || holders.has(user))) return [];
  const why =
    able.length > 0
      ? `only ${able.join(', ')} may push to it, and keydir has no such key`
      : 'nobody may push a change to its conf';
  const block = conf.statements.find(
    (line) => line.kind === 'repo' && line.names.includes(ADMIN_REPOSITORY),
  );
  const message = `this locks every administrator out of ${ADMIN_REPOSITORY}: ${why}, so only a login on the server could undo it`;
  return [
    {
      ...findingAt(conf, barrier ?? block ?? TOP, '', 'lock-out', message),
      example: { repository: ADMIN_REPOSITORY },
    },
  ];
}
