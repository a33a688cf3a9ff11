// What two versions of a site differ in that no verdict of their own rules shows: hooks, site.conf,
// and all that a repository's own rules could use.

import { createHash } from 'node:crypto';
import { allowedBy } from '../../model/checks';
import { unique } from '../../model/lists';
import { differ, type Formula } from '../../model/logic/formula';
import type { Unread } from '../../model/site';
import { parse } from '../lace/parse';
import { namesIn, walk, type Statement } from '../lace/syntax';
import { parseClod } from '../sandbox/clod';
import { CORE_RULES, linkSite, MAIN_RULES } from '../vocabulary';
import { mayHold } from './any-query';
import type { Checkout } from './checkout';
import { isOwnInclude } from './lines';
import { mailCheck } from './mail';

const [ALLOW, DENY] = ['allow "by the repository"', 'deny "by the repository"'];

/** A push or a rename gets to its own operation only past this. */
const ENTRY = `${ALLOW} [anyof [operation exact read] [operation exact write]]`;

type Versions = [older: Checkout, newer: Checkout];

export function unreadIn(...versions: Versions): Unread {
  const [older, newer] = versions;
  const changed = unique(versions.flatMap(({ files }) => [...files.keys()])).filter(
    (path) => older.files.get(path) !== newer.files.get(path),
  );
  const [was, is] = versions.map(({ files }) =>
    [...parseClod(files.get('site.conf') ?? '', 'site.conf')]
      .filter(([key]) => !/name$|^log[._]/.test(key))
      .sort()
      .join(),
  );
  const uncompared = changed
    .filter((path) => path.startsWith('global-hooks/') || (path === 'site.conf' && was !== is))
    .map((path) => `${path} changed.`);
  if (mayHold(differ(mayMail(older), mayMail(newer))))
    uncompared.push('The rules on which repositories send mail changed.');
  if (!versions.every(({ rules }) => rules.delegates)) return { uncompared };

  const files = changed.filter((path) => /^rules\/.*\.lace$/.test(path));
  const parts = [
    ...(files.length > 0 ? [inDefinitions(versions, '')] : []),
    ...files.filter((path) => path !== CORE_RULES).map((path) => inFile(versions, path)),
    {
      texts: changed.some((path) => path.startsWith('groups/')) ? inGroups(versions) : [],
      sentences: [],
    },
  ];
  if (newer.rules.setsDefault && !older.rules.setsDefault)
    uncompared.push(
      'The site now sets a default, so a repository whose own rules set one refuses everything.',
    );
  return {
    uncompared: unique([...uncompared, ...parts.flatMap(({ sentences }) => sentences)]),
    ownRules: unique(parts.flatMap(({ texts }) => texts))
      .flatMap((text) => [text, `${ENTRY}\n${text}`])
      .map((text) => new Map([[MAIN_RULES, `${text}\n`]])),
  };
}

const mayMail = ({ rules }: Checkout): Formula => allowedBy([mailCheck(rules)]);

/** Own rules that would show a difference, and what no such rules can stand for. */
interface Found {
  texts: string[];
  sentences: string[];
}

interface Definition {
  /** Its test, with the definitions that it builds on. */
  meaning: string;
  /** Whether it comes before a repository's own rules end, and under which includes. */
  place: string;
  isUsable: boolean;
}

/** The names that are defined where a repository's own rules are this text. */
function definitionsIn({ files }: Checkout, own: string): Map<string, Definition> {
  const { program } = linkSite(files, new Map([[MAIN_RULES, own]]));
  const found = new Map<string, Definition>();
  const all = [...walk(program.statements)];
  const last = all.findLastIndex(({ statement, within }) =>
    [statement, ...within].some(isOwnInclude),
  );
  const meaningOf = (statement: Statement, from: number): string =>
    createHash('sha1')
      .update(JSON.stringify(statement.words.slice(from).map(({ raw }) => raw)))
      .update(
        namesIn(statement)
          .map(({ name }) => found.get(name)?.meaning)
          .join(),
      )
      .digest('hex');
  for (const [at, { statement, within }] of all.entries()) {
    if (statement.kind !== 'define') continue;
    const guards = within
      .filter(({ conditions }) => conditions.length > 0)
      .map((include) => meaningOf(include, 2));
    const place = [at <= last, ...guards, found.get(statement.name)?.place].join();
    found.set(statement.name, { meaning: meaningOf(statement, 2), place, isUsable: at <= last });
  }
  return found;
}

function inDefinitions(versions: Versions, own: string): Found {
  const [older, newer] = [definitionsIn(versions[0], own), definitionsIn(versions[1], own)];
  const found: Found = { texts: [], sentences: [] };
  for (const name of unique([...older.keys(), ...newer.keys()])) {
    const [was, is] = [older.get(name), newer.get(name)];
    if (!was)
      found.sentences.push(
        `${name} is now defined, which breaks any repository whose own rules define it too.`,
      );
    else if (was.place !== is?.place && (is || was.isUsable))
      found.sentences.push(
        `${name} is no longer defined as it was, which counts in any repository whose own rules use it.`,
      );
    else if (was.isUsable && was.meaning !== is?.meaning)
      found.texts.push(`${own}${ALLOW} ${name}\n${DENY}`);
  }
  return found;
}

/** A repository may include any of the site's files, whether or not the site does. */
function inFile(versions: Versions, path: string): Found {
  const [was, is] = versions.map(({ files }) =>
    parse(files.get(path) ?? '', path)
      .statements.map(({ text }) => text)
      .join('\n'),
  );
  const include = `include global:${path.slice('rules/'.length, -'.lace'.length)}\n`;
  const [before = [], after = []] = versions.map(
    ({ files }) => linkSite(files, new Map([[MAIN_RULES, include]])).errors,
  );
  // Rules that could not include it before may yet have done so, after defining the names that it uses.
  const wasBarred = before.some(({ problem }) => !problem.includes('is not defined'));
  if (wasBarred || (was === is && after.length === 0)) return { texts: [], sentences: [] };
  if (before.length + after.length > 0)
    return {
      texts: [],
      sentences: [`${path} changed, which counts in any repository whose own rules include it.`],
    };
  const { texts, sentences } = inDefinitions(versions, include);
  return { texts: [include + DENY, include + ALLOW, ...texts], sentences };
}

/** A repository's own rules may name any group. */
function inGroups(versions: Versions): string[] {
  const [older, newer] = [versions[0].people, versions[1].people];
  const moved = (was: string[], is: string[]): string[] =>
    unique([...was, ...is]).filter((group) => was.includes(group) !== is.includes(group));
  const groups = [
    ...older.userNames
      .filter((user) => newer.accounts.users.has(user))
      .flatMap((user) => moved(older.accounts.groupsOf(user), newer.accounts.groupsOf(user))),
    ...unique([...older.groupNames, ...newer.groupNames]).flatMap((group) =>
      moved(older.accounts.around([group]), newer.accounts.around([group])),
    ),
  ];
  return unique(groups).map((group) => `${ALLOW} [group exact ${JSON.stringify(group)}]\n${DENY}`);
}
