// The facts that Gitano gives its rules for a request. The sandbox, the model and `explain` all
// build them here.
import { cached } from '../model/lists';
import type { Files } from '../system/git-objects';
import { FOLDER, SUBMODULE } from '../system/git-reader';
import type { Facts } from './lace/match';

export interface Caller {
  user: string;
  groups: string[];
  source: string;
  keytag?: string;
  /** Under `as`, who is really calling. */
  actual?: Caller;
}

/** A project.conf, with each list under its own key. */
export type Config = Record<string, string | string[]>;

/** What a ref points at. */
export interface Tip {
  id: string;
  type: string;
  /** What an annotated tag points at. */
  tagged?: { id: string; type: string };
  signed: boolean;
  /** By path. Folders may be left out. */
  files: Files;
}

/** One ref of a push. A ref that is created has no `before`, and one that is deleted no `after`. */
export interface RefUpdate {
  ref: string;
  before?: Tip;
  after?: Tip;
}

/** What a command gives the rules besides its repository. */
export interface Details {
  update?: RefUpdate;
  targetuser?: string;
  targetgroup?: string;
  member?: string;
  key?: string;
  value?: string;
}

export interface Request extends Details {
  operation: string;
  caller: Caller;
  repository: string;
  /** A repository that does not exist has none. */
  config?: Config;
}

type Draft = Record<string, Facts[string]>;

export function factsOf(request: Request): Facts {
  const { operation, caller, repository, config, update, targetgroup } = request;
  const facts: Draft = { operation };
  addCaller(facts, '', caller);
  if (caller.actual) addCaller(facts, 'as_', caller.actual);
  Object.assign(facts, repositoryFacts(repository), config && configFacts(config));
  for (const key of ['targetuser', 'member', 'key', 'value'] as const)
    if (request[key] !== undefined) facts[key] = request[key];
  if (targetgroup !== undefined) Object.assign(facts, targetGroupFacts(targetgroup));
  if (update) {
    facts.ref = update.ref;
    addTip(facts, 'old', update.before);
    addTip(facts, 'new', update.after);
    addTrees(facts, withFolders(update.before?.files), withFolders(update.after?.files));
  }
  return facts;
}

function addCaller(facts: Draft, prefix: string, { user, groups, source, keytag }: Caller): void {
  facts[`${prefix}user`] = user;
  facts[`${prefix}group`] = groups;
  facts[`${prefix}source`] = source;
  if (keytag !== undefined) facts[`${prefix}keytag`] = keytag;
}

export function repositoryFacts(name: string): Facts {
  const parts = name.split('/');
  const facts: Draft = {
    repository: name,
    'repository/basename': parts.at(-1),
    'repository/dirname': parts.slice(0, -1).join('/'),
  };
  parts.forEach((part, index) => (facts[`repository/${index + 1}`] = part));
  return facts;
}

/** Making these texts anew for each request would be much of its cost. */
const configKeys = new Map<string, string>();

export function configFacts(config: Config): Facts {
  const facts: Draft = {};
  for (const key in config)
    facts[cached(configKeys, key, () => `config/${key.replaceAll('.', '/')}`)] = config[key];
  if (typeof config['project.owner'] === 'string') facts.owner = config['project.owner'];
  return facts;
}

export function targetGroupFacts(name: string): Facts {
  const [, prefix, suffix] = /^(.*)-(.*)$/.exec(name) ?? [];
  return { targetgroup: name, 'targetgroup/prefix': prefix, 'targetgroup/suffix': suffix };
}

function addTip(facts: Draft, side: 'old' | 'new', tip?: Tip): void {
  facts[`${side}sha`] = tip?.id ?? '0'.repeat(40);
  facts[`${side}type`] = tip?.type ?? 'empty';
  if (tip) facts[`${side}signed`] = tip.signed ? 'yes' : 'no';
  if (!tip?.tagged) return;
  facts[`${side}taggedsha`] = tip.tagged.id;
  facts[`${side}taggedtype`] = tip.tagged.type;
}

const KINDS: Record<string, string> = { [FOLDER]: 'tree', [SUBMODULE]: 'commit' };

function addTrees(facts: Draft, before: Files, after: Files): void {
  const files = (tree: Files): string[] =>
    [...tree.keys()].filter((path) => tree.get(path)?.mode !== FOLDER);
  const differs = (path: string): boolean =>
    before.get(path)?.id !== after.get(path)?.id ||
    before.get(path)?.mode !== after.get(path)?.mode;
  const targets = [...new Set([...files(before), ...files(after)])].filter(differs);
  const gone = targets.filter((path) => !after.has(path));
  const fresh = targets.filter((path) => !before.has(path));
  // A file is renamed if its contents leave one path and appear at another.
  const goneIds = new Set(gone.map((path) => before.get(path)?.id));
  const freshIds = new Set(fresh.map((path) => after.get(path)?.id));
  const wasRenamed = (path: string): boolean => freshIds.has(before.get(path)?.id);
  const isRenamed = (path: string): boolean => goneIds.has(after.get(path)?.id);
  facts.start_tree = [...before.keys()];
  facts.target_tree = [...after.keys()];
  facts['treediff/targets'] = targets;
  facts['treediff/added'] = fresh.filter((path) => !isRenamed(path));
  facts['treediff/deleted'] = gone.filter((path) => !wasRenamed(path));
  facts['treediff/modified'] = targets.filter((path) => before.has(path) && after.has(path));
  facts['treediff/renamed'] = gone.filter(wasRenamed);
  facts['treediff/renamedto'] = fresh.filter(isRenamed);
  for (const path of targets) {
    const [was, is] = [before.get(path), after.get(path)];
    if (was) facts[`treediff/oldkind/${path}`] = KINDS[was.mode] ?? 'blob';
    if (is) facts[`treediff/kind/${path}`] = KINDS[is.mode] ?? 'blob';
  }
}

function withFolders(files: Files = new Map()): Files {
  const all: Files = new Map();
  for (const [path, entry] of files) {
    for (let at = path.indexOf('/'); at > 0; at = path.indexOf('/', at + 1))
      all.set(path.slice(0, at), { mode: FOLDER, id: '' });
    all.set(path, entry);
  }
  return all;
}
