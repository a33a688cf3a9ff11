// What a conf leads one to expect of Gitolite. It may stop a run or a step, and never passes one.
import {
  expand,
  fullRefex,
  groupsOf,
  readConf,
  type Files,
} from '../../../lib/gitolite/conf/statements';
import type { RepoLine, Statement } from '../../../lib/gitolite/conf/statements';
import { regexOf } from '../../../lib/old/gitolite/site-conf';

export interface Expectation {
  allowed: boolean;
  /** False if a role, or a group that the server may add to, could turn the answer. */
  isSure: boolean;
}

/** Whether a line applies. Undefined if only the server can tell. */
type Applies = boolean | undefined;

export class Expectations {
  readonly statements: Statement[];
  readonly groups: Map<string, Set<string>>;
  private readonly patterns = new Map<string, RegExp | undefined>();

  constructor(files: Files) {
    this.statements = readConf(files);
    this.groups = groupsOf(this.statements);
  }

  /** Gives a function that answers for one repository. With a `path`, it is about changing that file. */
  of(repository: string): (user: string, perm: 'R' | 'W', path?: string) => Expectation {
    const lines = this.statements.flatMap((line) => {
      const covers = 'repo' in line && this.covers(line.repo, repository);
      return covers === false ? [] : [{ line, covers }];
    });
    const option = lines.findLast(
      ({ line }) => line.kind === 'config' && line.key === 'gitolite-options.deny-rules',
    );
    const denies = option?.line.kind === 'config' && !['', '0'].includes(option.line.value);
    return (user, perm, path) => {
      const possible = new Set<boolean>();
      const ending = (allowed: boolean): Expectation => ({
        allowed,
        isSure: possible.add(allowed).size === 1 && (!option || option.covers === true),
      });
      for (const { line, covers } of lines) {
        if (line.kind !== 'rule') continue;
        const decides = line.perm === '-' ? denies || path : line.perm.includes(perm);
        const isOnPath = (refex: string): Applies =>
          this.matches(`^${fullRefex(refex)}`, `VREF/NAME/${path}`);
        const named = this.names(line.users, user);
        if (!decides || named === false || (path && !line.refexes.some(isOnPath))) continue;
        if (covers && named) return ending(line.perm !== '-');
        possible.add(line.perm !== '-');
      }
      // Where no rule speaks of a path, it may be changed.
      return ending(path !== undefined);
    };
  }

  private covers(line: RepoLine | undefined, repository: string): Applies {
    const each = expand(line?.names ?? [], this.groups).map((name) => {
      if (name === '@all' || name === repository) return true;
      if (/^@|CREATOR/.test(name)) return undefined;
      return /^[\w/-]+$/.test(name) ? false : this.matches(`^${name}$`, repository);
    });
    if (each.includes(true)) return line?.subconf ? undefined : true;
    return each.includes(undefined) ? undefined : false;
  }

  private names(users: string[], user: string): Applies {
    if (expand(users, this.groups).some((name) => name === user || name === '@all')) return true;
    return users.some((name) => /^@|^[A-Z_]+$/.test(name)) ? undefined : false;
  }

  private matches(pattern: string, text: string): Applies {
    if (!this.patterns.has(pattern)) this.patterns.set(pattern, regexOf(pattern));
    return this.patterns.get(pattern)?.test(text);
  }
}
