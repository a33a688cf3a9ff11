import type { Facts, Rules } from '../lace';
import { isTreeKey } from '../vocabulary';
import { expandedKeys } from '../lace/match';
import { matchesOf, walk } from '../lace/syntax';
import { FOLDER, headers, ObjectReader, SUBMODULE } from '../../system/git-reader';

export interface Update {
  ref: string;
  from: string;
  to: string;
}

export const isAbsent = (id: string): boolean => /^0+$/.test(id);

/** What the rules may ask about one ref of a push. The costly parts only if they do ask. */
export async function refFacts(
  { directory }: { directory: string },
  { ref, from, to }: Update,
  rules: Rules,
): Promise<Facts & { operation: string }> {
  const keys = keysIn(rules);
  const wantsObjects = keys.some((key) => /^(old|new)(type|tagged|signed)/.test(key));
  return {
    ref,
    oldsha: from,
    newsha: to,
    ...(wantsObjects && {
      ...(await objectFacts(directory, 'old', from)),
      ...(await objectFacts(directory, 'new', to)),
    }),
    ...(keys.some(isTreeKey) && (await treeFacts(directory, from, to))),
    operation: await operationOf(directory, from, to),
  };
}

function keysIn({ program }: Rules): string[] {
  return [...walk(program.statements)]
    .flatMap(({ statement }) => matchesOf(statement))
    .flatMap((match) => [match.key, ...expandedKeys(match)]);
}

export async function operationOf(directory: string, from: string, to: string): Promise<string> {
  if (isAbsent(to)) return 'deleteref';
  if (isAbsent(from)) return 'createref';
  const isAhead = await new ObjectReader(directory).isAncestor(from, to);
  return isAhead ? 'updaterefff' : 'updaterefnonff';
}

async function objectFacts(directory: string, side: string, id: string): Promise<Facts> {
  if (isAbsent(id)) return { [`${side}type`]: 'empty' };
  const object = await new ObjectReader(directory).object(id);
  const tagged = (name: string): string | undefined =>
    object.type === 'tag' ? headers(object, name)[0] : undefined;
  return {
    [`${side}type`]: object.type,
    [`${side}taggedsha`]: tagged('object'),
    [`${side}taggedtype`]: tagged('type'),
    [`${side}signed`]: /^(gpgsig )?-----BEGIN \w+ SIGNATURE/m.test(String(object.body))
      ? 'yes'
      : 'no',
  };
}

async function treeFacts(directory: string, from: string, to: string): Promise<Facts> {
  const [before, after] = await Promise.all([entriesOf(directory, from), entriesOf(directory, to)]);
  const files = (entries: Entries): string[] =>
    [...entries].filter(([, { kind }]) => kind !== 'tree').map(([path]) => path);
  const gone = files(before).filter((path) => !after.has(path));
  const fresh = files(after).filter((path) => !before.has(path));
  const targets = [...new Set([...files(before), ...files(after)])].filter(
    (path) => before.get(path)?.line !== after.get(path)?.line,
  );
  const goneIds = new Set(gone.map((path) => before.get(path)?.id));
  const freshIds = new Set(fresh.map((path) => after.get(path)?.id));
  const wasRenamed = (path: string): boolean => freshIds.has(before.get(path)?.id);
  const isRenamed = (path: string): boolean => goneIds.has(after.get(path)?.id);
  return {
    start_tree: [...before.keys()],
    target_tree: [...after.keys()],
    'treediff/targets': targets,
    'treediff/added': fresh.filter((path) => !isRenamed(path)),
    'treediff/deleted': gone.filter((path) => !wasRenamed(path)),
    'treediff/modified': targets.filter((path) => before.has(path) && after.has(path)),
    'treediff/renamed': gone.filter(wasRenamed),
    'treediff/renamedto': fresh.filter(isRenamed),
    ...Object.fromEntries(
      targets.flatMap((path) => [
        [`treediff/oldkind/${path}`, before.get(path)?.kind],
        [`treediff/kind/${path}`, after.get(path)?.kind],
      ]),
    ),
  };
}

type Entries = Map<string, { kind: string; id: string; line: string }>;

const KINDS: Record<string, string> = { [FOLDER]: 'tree', [SUBMODULE]: 'commit' };

async function entriesOf(directory: string, id: string): Promise<Entries> {
  const entries = isAbsent(id) ? [] : await new ObjectReader(directory).entries(id);
  return new Map(
    [...entries].map(([path, { mode, id }]) => [
      path,
      { kind: KINDS[mode] ?? 'blob', id, line: `${mode} ${id}` },
    ]),
  );
}
