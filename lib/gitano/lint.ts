// All that is doubtful in a gitano-admin checkout, or in a repository's admin ref.
import { finding, inOrder, notAccepted, type Finding } from '../model/finding';
import { lint } from './analysis/lint';
import { oddCharacters, unknownName, type Names } from './analysis/lint-values';
import { collecting, type LaceError } from './lace/error';
import { ADMIN_REF, isRepositoryFile, type Tree } from './vocabulary';
import { didYouMean } from '../model/suggest';
import { lintAccounts } from './lint-accounts';
import { Accounts } from './sandbox/accounts';
import { clodEntries, type Assignment } from './sandbox/clod';

const GROUP_KEYS = ['description', 'members', 'subgroups'];
const PROJECT_KEYS = ['owner', 'head', 'description', 'readers', 'writers', 'archived'].map(
  (key) => `project.${key}`,
);
/** The settings that name an account. */
const NAMING = new Map<string, keyof Names>([
  ['members', 'user'],
  ['subgroups', 'group'],
  ['project.owner', 'user'],
]);
const PROSE = /description$|name$|prefix$|^multimail\.|^cgitrc\./i;

export function lintSite(site: Tree): Finding[] {
  const errors: LaceError[] = [];
  const accounts = collecting(errors, () => new Accounts(site));
  const names = namesIn(accounts);
  const inAccounts = accounts ? lintAccounts(site, accounts) : errors.map(asFinding);
  const findings = [
    ...inOrder([...inAccounts, ...lintSettings(site, names)]),
    ...lint(site, undefined, names),
  ];
  return notAccepted(findings, site);
}

/** `isItsSite` says that the accounts of `site` are those that the repository may name. */
export function lintRepository(own: Tree, site: Tree, isItsSite: boolean): Finding[] {
  const names = isItsSite ? namesIn(new Accounts(site)) : {};
  const inRules = lint(site, own, names).filter(({ file }) => isRepositoryFile(file));
  const findings = [
    ...lintSettings(own, names),
    ...inRules.map((one) => ({ ...one, file: one.file.slice(ADMIN_REF.length + 1) })),
  ];
  return notAccepted(findings, own);
}

/** A checkout with no users at all, or no groups, is taken for a part of a site. */
function namesIn(accounts: Accounts | undefined): Names {
  const some = (all?: Map<string, unknown>): Set<string> | undefined =>
    all?.size ? new Set(all.keys()) : undefined;
  return { user: some(accounts?.users), group: some(accounts?.groups) };
}

function lintSettings(tree: Tree, names: Names): Finding[] {
  const errors: LaceError[] = [];
  const findings = [...tree]
    .filter(([path]) => path.endsWith('.conf'))
    .flatMap(([path, text]) => collecting(errors, () => clodEntries(text, path)) ?? [])
    .flatMap((entry) => unknownKey(entry) ?? lintEntry(entry, names));
  return [...errors.map(asFinding), ...findings];
}

function unknownKey(entry: Assignment): Finding | undefined {
  const { file, key, isItem } = entry;
  const unknown = (message: string): Finding => finding(entry, 'unknown-key', message);
  if (file.startsWith('groups/')) {
    if (!GROUP_KEYS.includes(key.replace(/\.i_\d+$/, '')))
      return unknown(`a group has no ${key}, so this is ignored${didYouMean(key, GROUP_KEYS)}`);
    if (NAMING.has(key) && !isItem) return unknown(`${key} is a list; write ${key}["*"]`);
  }
  // A repository may have any settings, so only a near miss is doubted.
  const hint =
    file === 'project.conf' && !PROJECT_KEYS.includes(key) && didYouMean(key, PROJECT_KEYS);
  return hint ? unknown(`Gitano has no setting ${key}${hint}`) : undefined;
}

function lintEntry(entry: Assignment, names: Names): Finding[] {
  const odd = PROSE.test(entry.key) ? [] : oddCharacters(entry.value, entry);
  const kind = NAMING.get(entry.key);
  if (odd.length > 0 || !kind) return odd;
  if (/[\s,]/.test(entry.value))
    return [finding(entry, `unknown-${kind}`, `this is read as one name; give each its own line`)];
  return unknownName(kind, entry.value, entry, names);
}

const asFinding = (error: LaceError): Finding => finding(error, 'compile', error.problem);
