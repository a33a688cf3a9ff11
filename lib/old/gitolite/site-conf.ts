// What a gitolite.conf speaks of. This only chooses questions: Gitolite gives every answer.
import { expand, fullRefex, groupsOf, MAIN_CONF, readConf } from '../../gitolite/conf/statements';
import type {
  ConfigLine,
  Files,
  RepoLine,
  RuleLine,
  Statement,
} from '../../gitolite/conf/statements';

export const isPlainName = (name: string): boolean => /^[0-9a-z][-\w.@/+]*$/i.test(name);

/** Undefined for Perl that JavaScript would read otherwise, or not at all. */
export function regexOf(source: string): RegExp | undefined {
  try {
    return /\\[AEhHKpQRzZ]|\[:/.test(source) ? undefined : new RegExp(source);
  } catch {
    return undefined;
  }
}

export class SiteConf {
  readonly statements: Statement[];
  readonly rules: RuleLine[];
  readonly groups: Map<string, Set<string>>;
  /** Templates give rules that no line shows. */
  readonly hasTemplates: boolean;
  /** The lines under each name or pattern of a `repo` line. */
  private readonly under = new Map<string, (RuleLine | ConfigLine)[]>();
  private readonly patterns: [source: string, regex: RegExp | undefined][];
  private readonly order: Map<Statement, number>;

  constructor(readonly files: Files) {
    this.statements = readConf(files);
    this.rules = this.statements.filter((line) => line.kind === 'rule');
    this.groups = groupsOf(this.statements);
    this.hasTemplates = [...files.values()].some((text) => /^=begin template-data/m.test(text));
    this.order = new Map(this.statements.map((statement, index) => [statement, index]));
    const namesOf = new Map<RepoLine | undefined, string[]>();
    for (const line of this.statements) {
      if (line.kind === 'repo') namesOf.set(line, expand(line.names, this.groups));
      if (line.kind !== 'rule' && line.kind !== 'config') continue;
      for (const name of namesOf.get(line.repo) ?? [])
        if (!this.under.get(name)?.push(line)) this.under.set(name, [line]);
    }
    // Gitolite also tries a plain name as a pattern.
    this.patterns = [...this.under.keys()]
      .filter((name) => /[^\w/@-]/.test(name))
      .map((source) => [source, regexOf(`^${source}$`)]);
  }

  /** The names and patterns of its `repo` lines. */
  get repositories(): string[] {
    const names = this.statements.flatMap((line) => (line.kind === 'repo' ? line.names : []));
    return [...new Set(expand(names, this.groups))].filter((name) => !name.startsWith('@'));
  }

  /**
   * The lines that may bear on a repository, in order. `isSure` if they all do. A wild one has a
   * second spelling, with CREATOR in place of who made it.
   */
  linesFor(...spellings: string[]): { lines: (RuleLine | ConfigLine)[]; isSure: boolean } {
    const matching = this.patterns.filter(
      ([source, regex]) =>
        !spellings.includes(source) && spellings.some((one) => regex?.test(one) ?? true),
    );
    const keys = ['@all', ...spellings, ...matching.map(([source]) => source)];
    const lines = [...new Set(keys.flatMap((key) => this.under.get(key) ?? []))];
    return {
      lines: lines.sort((a, b) => this.indexOf(a) - this.indexOf(b)),
      isSure:
        !this.hasTemplates &&
        matching.every(([source, regex]) => regex && !isPlainName(source)) &&
        lines.every(({ subconf }) => !subconf),
    };
  }

  refexesOf({ refexes }: RuleLine): string[] {
    return expand(refexes, this.groups).map(fullRefex);
  }

  /** The files with each user on the first line of a group, so that no line moves. */
  withMembers(members: [user: string, group: string][]): Files {
    const edited = new Map(this.files);
    for (const [user, group] of members) {
      const first = this.statements.find((line) => line.kind === 'group' && line.name === group);
      const file = first?.file ?? MAIN_CONF;
      const lines = (edited.get(file) ?? '').split('\n');
      if (first)
        lines[first.line - 1] = lines[first.line - 1]?.replace('=', () => `= ${user} `) ?? '';
      else lines.push(`${group} = ${user}`);
      edited.set(file, lines.join('\n'));
    }
    return edited;
  }

  indexOf(statement: Statement): number {
    return this.order.get(statement) as number;
  }
}
