// The ways to an action's effect that a Gitolite conf can tell apart.
import { split } from '../../model/kinds';
import { literal, sourceOf, type Pattern } from '../../model/pattern';
import {
  isMove,
  PLAIN_FILE,
  PLAIN_WAY,
  type Action,
  type Files,
  type Way,
} from '../../model/question';
import { readConf } from '../conf/statements';
import { isConf } from '../engine/admin-files';
import type { Standing } from './conf-index';
import {
  ADMIN_REPOSITORY,
  GITOLITE_PATHS,
  GITOLITE_REFS,
  PATH_RULE,
  QUOTED,
  refexPattern,
} from './names';

const isPathRule = (refex: string): boolean => refex.startsWith(PATH_RULE);

/** Gitolite looks at a push's files only for someone who has a rule about files. */
export const hasPathRules = ({ rules }: Pick<Standing, 'rules'>): boolean =>
  rules.some(({ refex }) => isPathRule(refex));

/** What follows a `|` is not anchored, so a refex of either sort can match a name of the other. */
export const refPatterns = ({ rules }: Standing): Pattern[] =>
  rules.flatMap(({ refex }) =>
    refex === 'refs/.*' || /^VREF\/[^|]*$/.test(refex) ? [] : [refexPattern(refex)],
  );

export function pathPatterns(standing: Standing): Pattern[] {
  if (!hasPathRules(standing)) return [];
  const rules = standing.rules.filter(
    ({ refex }) => (isPathRule(refex) && refex !== PATH_RULE) || refex.includes('|'),
  );
  const patterns = rules.map(({ refex }) => refexPattern(refex, PATH_RULE));
  return rules.some(({ perm }) => perm === '-') ? [...patterns, QUOTED] : patterns;
}

/** One ref of each kind. */
export function refsFor(standing: Standing): string[] {
  const sources = refPatterns(standing).map((pattern) => sourceOf(pattern, standing.user));
  return split(GITOLITE_REFS, sources).kinds.map(({ example }) => example);
}

/** One file of each kind, among those that match `within`. */
function pathsFor(standing: Standing, within = '^'): string[] {
  const sources = pathPatterns(standing).map((pattern) => sourceOf(pattern, standing.user));
  const { kinds, patterns } = split(GITOLITE_PATHS, [within, ...sources]);
  return kinds
    .filter(({ matches }) => matches[patterns.indexOf(within)])
    .map(({ example }) => example);
}

/** Every file of a push must pass, so a push of one file shows all that one of several could. */
export function waysToMove(standing: Standing, { name }: Action): Way[] {
  if (!hasPathRules(standing)) return [PLAIN_WAY];
  const sets = [...pathsFor(standing).flatMap((path) => (path === PLAIN_FILE ? [] : [[path]])), []];
  const others = sets.map((change): Way => {
    const [files, isHollow] = [change.join() || 'no file', change.length === 0];
    return name === 'delete'
      ? { words: `holding ${files}`, from: { change }, to: {}, isHollow }
      : { words: `changing ${files}`, to: { change }, isHollow };
  });
  return [PLAIN_WAY, ...others];
}

const KEY_ACTIONS = /^(create-user|remove-user|add-key|remove-key)$/;
const CONF_ACTIONS = /^(create|remove|add-user-to|remove-user-from)-group$/;

/** Users, keys and groups are files of gitolite-admin. */
export const isAdministration = ({ name }: Action): boolean =>
  KEY_ACTIONS.test(name) || CONF_ACTIONS.test(name);

/** Each kind of file that could do it, new ones too. `standing` is the person's in gitolite-admin. */
export function waysToAdminister(
  standing: Standing,
  { name, target = 'newcomer' }: Action,
  files: Files,
): Way[] {
  const ownKey = `^keydir/(.*/)?${literal(target)}(@[a-z]+)?\\.pub$`;
  const existing = [...files.keys()].filter((path) => new RegExp(ownKey).test(path));
  const keys =
    name.startsWith('remove') && existing.length > 0 ? existing : pathsFor(standing, ownKey);
  const paths = KEY_ACTIONS.test(name) ? keys : confPaths(standing, files);
  return paths.map((path) => ({
    words: `by pushing ${path} to ${ADMIN_REPOSITORY}`,
    through: { repository: ADMIN_REPOSITORY, ref: 'refs/heads/master', path },
  }));
}

/** The files that are included, and one of each kind that would be. A subconf's groups are its own. */
function confPaths(standing: Standing, files: Files): string[] {
  const lines = readConf(files).filter(({ subconf }) => !subconf);
  const includes = lines.filter(({ text }) => text.startsWith('include '));
  const globs = includes.flatMap(({ text }) => /["'](.*[*?].*)["']/.exec(text)?.[1] ?? []);
  const fresh = globs.flatMap((glob) => {
    const source = literal(`conf/${glob}`)
      .replaceAll('\\*', '[^/.][^/]*')
      .replaceAll('\\?', '[^/]');
    return pathsFor(standing, `^${source}${glob.endsWith('*') ? '\\.conf' : ''}$`);
  });
  return [
    'conf/gitolite.conf',
    ...includes.flatMap(({ included = [] }) => included),
    ...fresh,
  ].filter(isConf);
}

export const isPush = ({ name }: Action): boolean => isMove(name) || name === 'merge';
