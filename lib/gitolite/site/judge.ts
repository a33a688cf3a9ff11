// Puts a question together from the checks that Gitolite's shell, its update hook and git make in turn.
import { unique } from '../../model/lists';
import {
  fillIn,
  NO_SUCH_ACTION,
  PLAIN_FILE,
  type Action,
  type Verdict,
  type Way,
} from '../../model/question';
import { isPlainName, type Rule } from '../conf/tables';
import type { Rc } from '../engine/oracle';
import { hasOption, type Bearing, type Standing } from './conf-index';
import { asGitPrints, PATH_RULE } from './names';
import type { Check, Decision } from './referee';
import { hasPathRules, refsFor } from './ways';

export interface Court {
  rc: Rc;
  /** Those whose members only a program on the server knows. */
  unknownGroups: string[];
  decide: (check: Check) => Decision;
  /** The line behind a rule's order, or behind a setting. */
  placeOf: (
    rule: number | { bearing: Bearing; key: string },
  ) => Pick<Verdict, 'decidedBy' | 'reason'>;
}

export const TRUE = /^(true|yes|on|1)$/i;

/**
 * A rule without its names, whether of people or of refs. Before it knows the ref, Gitolite does not
 * look at the refex.
 */
function shapeOf({ perm, refex, who }: Rule, { roles }: Rc, hasRef: boolean): string {
  const space = /^refs\/(heads|tags|\.\*$)|^VREF/.exec(refex)?.[0];
  const whom = who === '@CREATOR' ? who : roles.includes(who.slice(1)) && 'a role';
  return [perm, hasRef && space, hasRef && refex.includes('USER'), whom].join(' ');
}

export function check(court: Court, standing: Standing, perm: string, ref = 'any'): Verdict {
  // Gitolite dies on these before it looks at any rule.
  if (!isPlainName(standing.bearing.name) || /\/$|\.\.|\.git(\/|$)/.test(standing.bearing.name))
    return { allowed: false, decidedBy: 'an illegal name' };
  if (!ref.startsWith(PATH_RULE) && /[^-\w.@/+ :,]/.test(ref))
    return { allowed: false, decidedBy: 'an illegal ref' };
  const { allowed, index } = court.decide({ standing, perm, ref });
  const rule = standing.rules[index];
  const stage = ref === 'any' ? 'any' : ref.slice(0, 4);
  const mayTurnIt = ({ who, order, perm }: Rule): boolean =>
    court.unknownGroups.includes(who) &&
    !standing.groups.includes(who) &&
    order < (rule?.order ?? Infinity) &&
    (perm === '-') === allowed;
  const unknown = court.unknownGroups.length > 0 && standing.bearing.rules.find(mayTurnIt);
  const doubt = unknown ? { doubt: `who is in ${unknown.who}` } : {};
  if (!rule) return { allowed, decidedBy: 'fallthru', form: `${perm} ${stage} fallthru`, ...doubt };
  return {
    allowed,
    ...court.placeOf(rule.order),
    form: `${perm} ${stage} ${shapeOf(rule, court.rc, ref !== 'any')}`,
    ...doubt,
  };
}

/** The letter that the update hook asks for. */
export function permFor(bearing: Bearing, name: string, ref: string): string {
  if (name === 'create') return hasOption(bearing, 'CREATE_IS_C') ? 'C' : 'W';
  if (name === 'delete') return hasOption(bearing, 'DELETE_IS_D') ? 'D' : '+';
  // To move a tag at all takes the right to rewind.
  const perm = name === 'force-push' || ref.includes('refs/tags/') ? '+' : 'W';
  return name === 'merge' && hasOption(bearing, 'MERGE_CHECK') ? `${perm}M` : perm;
}

export function judgePush(court: Court, standing: Standing, action: Action, way: Way): Verdict {
  const { bearing, user } = standing;
  const start = check(court, standing, 'W');
  if (!start.allowed) return start;
  const ref = fillIn(action.ref ?? '', user);
  const name = way.to?.merge && action.name === 'fast-forward' ? 'merge' : action.name;

  const guard = {
    'force-push': /^receive\.denyNonFastForwards$/i,
    delete: /^receive\.denyDeletes$/i,
  }[name];
  const refusing =
    guard && ref.startsWith('refs/heads/') && gitSetting(court, bearing, guard, TRUE);
  if (refusing) return { allowed: false, ...court.placeOf(refusing), form: refusing.key };
  const otherHooks = gitSetting(court, bearing, /^core\.hooksPath$/i);
  if (otherHooks) {
    const doubt = "the hooks in core.hooksPath, which take the place of Gitolite's";
    return { allowed: true, ...court.placeOf(otherHooks), form: otherHooks.key, doubt };
  }

  const isMerge = name === 'force-push' && way.to?.merge && hasOption(bearing, 'MERGE_CHECK');
  const perm = isMerge ? '+M' : permFor(bearing, name, ref);
  const onRef = check(court, standing, perm, ref);
  if (!onRef.allowed) return onRef;
  const {
    change = [],
    remove = [],
    rename = [],
  } = (name === 'delete' ? way.from : way.to) ?? { change: [PLAIN_FILE] };
  const paths = hasPathRules(standing) ? [...change, ...remove, ...rename] : [];
  const refusal = paths
    .map((path) => checkPath(court, standing, perm, path))
    .find(({ allowed }) => !allowed);
  const hidden = gitSetting(court, bearing, /^(receive|transfer)\.hideRefs$/i);
  const doubt = [...programsFor(standing), ...(hidden ? [hidden.key] : [])].join(', ');
  return refusal ?? (doubt ? { ...onRef, doubt } : onRef);
}

const checkPath = (court: Court, standing: Standing, perm: string, path: string): Verdict =>
  check(court, standing, perm, PATH_RULE + asGitPrints(fillIn(path, standing.user)));

/** Whether the rules about files let it by. `move` is that of the push, or `change` for any that `only` or some ref takes. */
export function judgeFile(
  court: Court,
  standing: Standing,
  path: string,
  move: string,
  only?: string,
): Verdict {
  const start = check(court, standing, 'W');
  if (!start.allowed) return start;
  if (move === 'change') {
    const way = { words: '', to: { change: [path] } };
    const verdicts = (only ? [only] : refsFor(standing)).flatMap((ref) =>
      ['fast-forward', 'create'].map((name) => judgePush(court, standing, { name, ref }, way)),
    );
    const open = verdicts.find(({ allowed }) => allowed);
    if (open && (open.doubt || !hasPathRules(standing))) return open;
    if (!open)
      return verdicts.find(({ form }) => form?.includes(' VREF ')) ?? (verdicts[0] as Verdict);
  }
  if (!hasPathRules(standing)) return start;
  return checkPath(court, standing, permFor(standing.bearing, move, ''), path);
}

/** The VREFs that are programs, and that could refuse this user's push. */
export const programsFor = ({ rules }: Standing): string[] =>
  unique(rules.flatMap(({ refex }) => (/^VREF\/(?!NAME\/)/.test(refex) ? refex : [])));

export function gitSetting(
  court: Court,
  bearing: Bearing,
  key: RegExp,
  value = /./,
): { bearing: Bearing; key: string } | undefined {
  if (bearing.settings.size === 0 || !court.rc.features.includes('git-config')) return undefined;
  const found = [...bearing.settings].find((one) => key.test(one[0]) && value.test(one[1]));
  return found && { bearing, key: found[0] };
}

/** git's settings can turn a verdict in ways that the model does not know, so each set of them is tried. */
export function withGitSettings(verdict: Verdict, { settings }: Bearing): Verdict {
  if (settings.size === 0 || verdict === NO_SUCH_ACTION) return verdict;
  const own = [...settings].filter(([key]) =>
    /^(core|daemon|http|receive|transfer|uploadpack)\./i.test(key),
  );
  return own.length > 0
    ? { ...verdict, form: `${verdict.form ?? verdict.decidedBy} ${own.join()}` }
    : verdict;
}
