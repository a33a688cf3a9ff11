// What a step or an action declares about itself, so that nothing has to guess it from its words.
import type { Action } from '../../lib/model/question';
import type { Kind } from '../clients/server';
import type { Asked } from '../scenario/questions';

export type { Asked };

export interface Effect {
  /**
   * What it may do to the server: `pushes` moves refs, and `changes` alters or removes something
   * else that exists. A step that does not say may do anything.
   */
  effect?: 'reads' | 'pushes' | 'changes' | 'creates';
  /** With `creates`, what it may create. */
  creates?: Kind[];
  /** Done by the administrator, it needs no earlier change to users and groups to have been sent. */
  canWait?: boolean;
}

export interface Declaration extends Effect {
  /** Given the words in the phrase's placeholders. The action is allowed if any of these is. */
  asks?: (...args: string[]) => Asked[];
  /** Its body works in the person's own clone, so a claim about sets reads or pushes without it. */
  needsClone?: boolean;
}

export const READS: Effect = { effect: 'reads' };
export const PUSHES: Effect = { effect: 'pushes' };
export const CHANGES: Effect = { effect: 'changes' };
export const creating = (...creates: Kind[]): Effect => ({ effect: 'creates', creates });

/** The model's door for a step's, where ssh has no name. */
export const doorOf = (door = 'ssh'): Action['door'] =>
  door === 'ssh' ? undefined : (door as Action['door']);

/** For a verb whose only placeholder is the repository, and perhaps a door after it. */
export const inRepository =
  (...names: string[]) =>
  (repository: string, door?: string): Asked[] =>
    names.map((name) => ({ name, repository, door: doorOf(door) }));

/** For a command on the site, whose first placeholder, if it has one, is a user or a group. */
export const onSite =
  (name: string) =>
  (target?: string): Asked[] => [{ name, target }];

const PREFIXES: Record<string, string> = { branch: 'refs/heads/', tag: 'refs/tags/', ref: '' };

/** A name that begins with `refs/` is taken in full, as git takes it. */
export const refNamed = (type: string, name: string): string =>
  name.startsWith('refs/') ? name : (PREFIXES[type] ?? '') + name;
