// Reads from git what the rules may ask about one ref of a push.
import { headers, ObjectReader } from '../../system/git-reader';
import { type RefUpdate, type Tip } from '../facts';
import type { Rules } from '../lace';
import { keysOf } from '../lace/match';
import { matchesOf, walk } from '../lace/syntax';
import { isTreeKey } from '../vocabulary';

export interface Update {
  ref: string;
  from: string;
  to: string;
}

export const isAbsent = (id: string): boolean => /^0+$/.test(id);

/** The trees are costly, and are read only if the rules look at them. */
export async function readUpdate(
  directory: string,
  { ref, from, to }: Update,
  { program }: Rules,
): Promise<{ operation: string; update: RefUpdate }> {
  const keys = [...walk(program.statements)]
    .flatMap(({ statement }) => matchesOf(statement))
    .flatMap(keysOf);
  const reader = new ObjectReader(directory);
  async function tipOf(id: string): Promise<Tip | undefined> {
    if (isAbsent(id)) return undefined;
    const object = await reader.object(id);
    const [tagged = '', type = ''] = ['object', 'type'].map((name) => headers(object, name)[0]);
    return {
      id,
      type: object.type,
      tagged: object.type === 'tag' ? { id: tagged, type } : undefined,
      signed: /^(gpgsig )?-----BEGIN \w+ SIGNATURE/m.test(String(object.body)),
      files: keys.some(isTreeKey) ? await reader.entries(id) : new Map<string, never>(),
    };
  }
  const update = { ref, before: await tipOf(from), after: await tipOf(to) };
  return { operation: await operationOf(directory, from, to), update };
}

async function operationOf(directory: string, from: string, to: string): Promise<string> {
  if (isAbsent(to)) return 'deleteref';
  if (isAbsent(from)) return 'createref';
  const isAhead = await new ObjectReader(directory).isAncestor(from, to);
  return isAhead ? 'updaterefff' : 'updaterefnonff';
}
