// A site's Lua hooks: which there are, how they chain, and what the pusher is told of them.
import type { Update } from '../ref-facts';
import type { Repository } from '../repository';
import type { SiteState } from '../state';
import { runLua, type HookEvent } from './engine';

const HOOKS = ['pre-receive', 'update', 'post-receive', 'multimail'] as const;
export type HookName = (typeof HOOKS)[number];

/** The multimail plugin's manual shows a hook with no other hook to chain to. */
const UNCHAINED = /^\s*local\s+(repo\b[\w\s,]*|\w+\s*,\s*\w+\s*,\s*confbits\s*)=\s*\.\.\./m;

/** One push, as hooks and plugins see it. */
export interface Push {
  site: SiteState;
  repository: Repository;
  user: string;
  /** Tells the pusher, behind the site's log prefix. */
  log: (text: string) => void;
}

export interface HookResult {
  /** It neither refused nor failed. */
  passed: boolean;
  events: HookEvent[];
}

type Place = Pick<Push, 'site' | 'repository'>;

/** The site's and the repository's. */
function scriptsOf(
  { site, repository }: Place,
  name: HookName,
): ({ path: string; source: string } | undefined)[] {
  return [
    { path: `global-hooks/${name}.lua`, tree: site.tree },
    { path: `hooks/${name}.lua`, tree: repository.tree },
  ].map(({ path, tree }) => {
    // Lua would be given the text only as far as its first NUL.
    const source = tree.get(path)?.replaceAll('\0', '\x01');
    return source === undefined ? undefined : { path, source };
  });
}

export const hasHook = (place: Place, name: HookName): boolean =>
  scriptsOf(place, name).some(Boolean);

/** Runs the site's hook, which may call the repository's, or else just the repository's. */
export async function runHook(push: Push, name: HookName, ...args: unknown[]): Promise<HookResult> {
  const { repository } = push;
  const [global, own] = scriptsOf(push, name);
  if (!global && !own) return { passed: true, events: [] };
  const chained = !!global && !(name === 'multimail' && UNCHAINED.test(global.source));
  const call = { name, global, own, chained, repository: repository.name, arguments: args };
  const events = await runLua(call);
  for (const event of events) tell(push, name, event);
  return { passed: !events.some(([kind]) => kind === 'refusal' || kind === 'error'), events };
}

/** Each line says what it is, so that no text of a hook's can pass for the server's own. */
function tell(push: Push, name: HookName, [kind, ...fields]: HookEvent): void {
  const say = (as: string, text = ''): void => {
    for (const line of text.split(/\r\n|[\n\r\u2028\u2029]/)) push.log(`hook ${as}: ${line}`);
  };
  const [text, path, type, body] = fields;
  if (kind === 'run' || kind === 'log' || kind === 'refusal') say(kind, text);
  else if (kind === 'post') say(kind, asJson({ url: `${text}${path}`, type, body }));
  else if (kind === 'error') say(kind, `The ${name} hook failed: ${text}`);
}

function asJson(value: object): string {
  return JSON.stringify(value).replace(
    /[\u2028\u2029]/g,
    (c) => `\\u${c.charCodeAt(0).toString(16)}`,
  );
}

/** Ref changes, as a hook is given them. */
export function updatesTable(updates: Update[]): object {
  return Object.fromEntries(
    updates.map(({ ref, from, to }) => [ref, { oldsha: from, newsha: to }]),
  );
}

/** Warnings for files that lie among the hooks, and will not be run. */
export function strayHooks(paths: Iterable<string>, folder: 'global-hooks' | 'hooks'): string[] {
  const known = HOOKS.map((name) => `${folder}/${name}.lua`);
  return [...paths]
    .filter((path) => path.startsWith(`${folder}/`) && !known.includes(path))
    .map((path) => `The sandbox does not run ${path}. It runs ${known.join(', ')}`);
}
