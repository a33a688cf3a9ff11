import { failed, Missing, invalid, type Request } from '../request';

export interface Command {
  /** Plain words select the command; `<x>` is required, `[x]` optional, and `...` takes the rest. */
  usage: string;
  summary: string;
  /** Gets one argument for each `<x>` and `[x]`. May return an exit status. */
  run(request: Request, ...args: string[]): void | number | Promise<void | number>;
  /** Runs git for as long as the client likes, so it must not hold up other commands. */
  streams?: boolean;
  /** Gets the first line of standard input before its arguments. */
  readsLine?: boolean;
  adminOnly?: boolean;
}

/** For users, groups and key tags, which all become file names. */
export function checkName(name: string): void {
  if (!/^[a-z][a-z0-9_.-]{1,199}$/.test(name)) {
    throw invalid(
      `${name} is not a valid name: use a lower-case letter, then letters, digits, - . or _`,
    );
  }
}

export function existing<T>(all: ReadonlyMap<string, T>, kind: string, name: string): T {
  const one = all.get(name);
  if (one === undefined) throw failed(`${kind} ${name} does not exist`, Missing);
  return one;
}

export function checkFree(all: ReadonlyMap<string, unknown>, kind: string, name: string): void {
  if (all.has(name)) throw failed(`${kind} ${name} already exists`);
}

export function sorted<T extends { name: string }>(all: ReadonlyMap<string, T>): T[] {
  return [...all.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
}
