// Finds in Gitolite's tables the rules and settings that bear on a repository.

import { cached, groupBy, unique } from '../../model/lists';
import { all, any, FALSE, not, TRUE, type Formula } from '../../model/logic/formula';
import type { Open, Text } from '../../model/logic/variable';
import type { Repository } from '../../model/question';
import { isPlainName, type Paragraph, type Rule, type Setting, type Tables } from '../conf/tables';
import { KEPT, withKept, type Kept } from './kept';
import { fitsPattern } from './names';

/** Something of the conf, and when it bears on the repository. For one that is known, that is TRUE. */
export type Applying<T> = T & { when: Formula };

export class Bearing {
  constructor(
    /** In the order in which Gitolite tries them. */
    readonly rules: Applying<Rule>[],
    /** The last for each key counts. */
    readonly settings: Applying<Setting>[],
    /** By name, with its `@`. */
    readonly groups: Map<string, Formula>,
  ) {}

  /** The settings of these keys that are in force, each with when it is. An empty value, or 0, unsets a key. */
  inForce(key: RegExp, value = /^(?!0?$)/): Applying<Setting>[] {
    const some = this.settings.filter((one) => key.test(one.key));
    return some.flatMap((one, at) => {
      if (!value.test(one.value)) return [];
      const later = some.slice(at + 1).filter((other) => other.key === one.key);
      const when = all(one.when, ...later.map((other) => not(other.when)));
      return when === FALSE ? [] : { ...one, when };
    });
  }

  has(key: RegExp, value?: RegExp): Formula {
    return any(...this.inForce(key, value).map(({ when }) => when));
  }

  hasOption(name: string): Formula {
    if (this.settings.length === 0) return FALSE;
    return cached(this.options, name, () => this.has(new RegExp(`^gitolite-options\\.${name}$`)));
  }

  private readonly options = new Map<string, Formula>();
}

export class Bearings {
  /** The names of `repo` lines, and the members of groups, that are tried as patterns. */
  readonly patterns: string[];
  private readonly known = new Map<Text, Map<Text, Bearing>>();

  constructor(
    private readonly tables: Tables,
    private readonly kept?: Kept,
  ) {
    const { paragraphs, plain, groupsOf } = tables;
    const isPattern = (name: string): boolean =>
      !name.startsWith('@') && (!isPlainName(name) || name.includes('CREATOR'));
    this.patterns = unique([
      ...[...paragraphs.keys()].filter(
        (name) => !name.startsWith('@') && (!plain.has(name) || isPattern(name)),
      ),
      ...[...groupsOf].flatMap(([member, groups]) =>
        isPattern(member) && groups.some((one) => paragraphs.has(one)) ? member : [],
      ),
    ]);
  }

  of({ name, creator = '' }: Open<Repository>): Bearing {
    return cached(
      cached(this.known, name, () => new Map<Text, Bearing>()),
      creator,
      () => this.find(name, creator),
    );
  }

  private find(name: Text, creator: Text): Bearing {
    const { paragraphs, groupsOf, folders } = this.tables;
    const keys = new Map<string, Formula>([['@all', TRUE]]);
    const add = (key: string, when: Formula): unknown =>
      when === FALSE || keys.set(key, any(keys.get(key) ?? FALSE, when));
    if (typeof name === 'string')
      for (const key of [
        name,
        ...(groupsOf.get(name) ?? []),
        ...(folders.get(name)?.templates ?? []),
      ])
        add(key, TRUE);
    for (const pattern of this.patterns) {
      const fits = fitsPattern(pattern, name, creator);
      const isMember = !isPlainName(pattern) || pattern.includes('CREATOR');
      for (const key of [pattern, ...(isMember ? (groupsOf.get(pattern) ?? []) : [])])
        add(key, fits);
    }

    /** A line under several of the keys is there once for each. */
    function gathered<T extends { order: number }>(
      partOf: (paragraph: Paragraph) => T[],
    ): Applying<T>[] {
      const lines = [...keys].flatMap(([key, when]) => {
        const paragraph = paragraphs.get(key);
        return paragraph ? partOf(paragraph).map((line) => ({ ...line, when })) : [];
      });
      return groupBy(
        lines.sort((a, b) => a.order - b.order),
        ({ order }) => order,
      ).map((same) => ({
        ...same[0],
        when: any(...same.map(({ when }) => when)),
      }));
    }
    const groups = new Map([...keys].filter(([key]) => key.startsWith('@') && key !== '@all'));
    const own = Object.entries(this.kept?.repositories.get(name as string)?.gitSettings ?? {}).map(
      ([key, value]) => ({ order: KEPT, key, value, when: TRUE }),
    );
    return new Bearing(
      gathered(({ rules }) => rules),
      withKept(
        gathered(({ settings }) => settings),
        own,
        this.kept?.isInForce,
      ),
      groups,
    );
  }
}
