// Names some of a site's kinds of repository as the site would: by its groups, folders and patterns.
import type { Term } from '../kind-words';
import { cached, unique } from '../lists';
import { exactly, fromGlob, matches, sourceOf } from '../pattern';
import { fillIn, WHO, type Repository } from '../question';
import { isSet, parseRepositories, unquoted } from '../sets';
import { holdsRepository } from '../sets-members';
import type { Site } from '../site';
import { SOMEBODY } from '../survey';
import type { RepositoryKind } from './repository-kinds';
import { patternWords, quotedName, setText, termsOver } from './set-words';

const ANY = 'any repository';

export interface Named {
  text: string;
  /** The groups and folders that it uses. */
  families: string[];
  /** Their members that it leaves out. */
  exceptions: RepositoryKind[];
}

export const isToCome = ({ variants }: RepositoryKind): boolean => variants[0].toCome !== undefined;
export const nameOf = ({ variants }: RepositoryKind): string => quotedName(variants[0].name);

export class RepositoryNamer {
  /** The members of each group and folder in which nothing new can be made. */
  readonly families = new Map<string, RepositoryKind[]>();
  /** For what is to come: folders, patterns and settings, each with its pattern if it has one. */
  private readonly items = new Map<string, string | undefined>();
  private marks: boolean[][] = [];

  private constructor(readonly kinds: RepositoryKind[]) {}

  /** No kind may lie partly in one of the `folders`. */
  static async of(
    site: Site,
    kinds: RepositoryKind[],
    folders: string[],
  ): Promise<RepositoryNamer> {
    const namer = new RepositoryNamer(kinds);
    await namer.findFamilies(site);
    namer.findItems(site, folders);
    return namer;
  }

  name(chosen: RepositoryKind[]): Named {
    if (chosen.length === this.kinds.length && chosen.some(isToCome))
      return { text: ANY, families: [], exceptions: [] };
    return chosen.some(isToCome) ? this.byPatterns(new Set(chosen)) : this.byFamilies(chosen);
  }

  /** Or as `any repository except` the others, if that is shorter. */
  shortest(chosen: RepositoryKind[]): string {
    const { text } = this.name(chosen);
    const other = chosen.length * 2 > this.kinds.length ? this.openEnded(chosen) : text;
    return other.length < text.length ? other : text;
  }

  /** As `any repository except` the others, which also holds any that is added, where a set can say that. */
  openEnded(chosen: RepositoryKind[]): string {
    const inside = new Set(chosen);
    const others = this.kinds.filter((one) => !inside.has(one));
    const text = others.length > 0 ? `${ANY} except ${this.name(others).text}` : ANY;
    return text.includes('; ') ? this.name(chosen).text : text;
  }

  /** A family is used if at least half of it is chosen, and two of those have no name yet. */
  private byFamilies(chosen: RepositoryKind[]): Named & { terms: Term[] } {
    const [inside, left] = [new Set(chosen), new Set(chosen)];
    const shares = new Map<string, RepositoryKind[]>();
    for (const one of chosen)
      for (const family of familiesOf(one.variants[0])) cached(shares, family, () => []).push(one);
    const strays = (family: string): number =>
      (this.families.get(family)?.length ?? Infinity) - (shares.get(family)?.length ?? 0);
    const worth = (family: string): number =>
      (shares.get(family)?.length ?? 0) - strays(family) + (family.startsWith('@') ? 0.5 : 0);
    const families = [...shares.keys()]
      .filter((family) => worth(family) >= 0)
      .sort((a, b) => worth(b) - worth(a))
      .filter((family) => {
        const fresh = shares.get(family)?.filter((one) => left.has(one)) ?? [];
        if (fresh.length < Math.max(2, strays(family))) return false;
        return fresh.map((one) => left.delete(one));
      })
      .sort();
    const exceptions = unique(families.flatMap((family) => this.families.get(family) ?? [])).filter(
      (one) => !inside.has(one),
    );
    const items = [...families, ...[...left].map(nameOf)];
    const terms = items.map((item) => ({ all: [item], except: exceptions.map(nameOf) }));
    return { text: setText(terms, ANY), families, exceptions, terms };
  }

  private byPatterns(chosen: Set<RepositoryKind>): Named {
    const items = [...this.items.keys()];
    const wanted = this.kinds.map((one) => (chosen.has(one) ? isToCome(one) || undefined : false));
    const unnamed = new Set([...chosen].filter((one) => !isToCome(one)));
    const terms = termsOver(items, this.marks, wanted).map(({ all, except }) => {
      const isIn = (marks: boolean[]): boolean =>
        all.every((item) => marks[items.indexOf(item)]) &&
        !except.some((item) => marks[items.indexOf(item)]);
      const existing = this.kinds.filter((one, at) => !isToCome(one) && isIn(this.marks[at] ?? []));
      for (const one of existing) unnamed.delete(one);
      return {
        all,
        except: [...except.sort(), ...existing.filter((one) => !chosen.has(one)).map(nameOf)],
      };
    });
    const spell = (item: string, asOne: boolean, isException = false): string[] => {
      const source = this.items.get(item);
      if (!source) return [item];
      // A step takes a bare name for a misspelling, unless that repository exists.
      return patternWords(source, 'repositories', asOne).map((word) =>
        isException || isSet(word) ? word : `repositories matching "${exactly(unquoted(word))}"`,
      );
    };
    const { terms: others, families } = this.byFamilies([...unnamed]);
    return { text: setText([...others, ...terms], ANY, spell), families, exceptions: [] };
  }

  private async findFamilies(site: Site): Promise<void> {
    for (const one of this.kinds.filter((kind) => !isToCome(kind)))
      for (const family of familiesOf(one.variants[0]))
        cached(this.families, family, () => []).push(one);
    const isOpen = this.kinds.some(isToCome);
    for (const [family, { length }] of this.families) {
      const within = family.startsWith('@') ? [] : [fromGlob(family)];
      const toCome = isOpen && length > 1 ? await site.repositoriesToCome({ within }) : [];
      if (length < 2 || toCome.some((one) => familiesOf(one).includes(family)))
        this.families.delete(family);
    }
  }

  /** A pattern with someone's name in it stands for anyone's, where one kind has both. */
  private findItems(site: Site, folders: string[]): void {
    const toCome = this.kinds.filter(isToCome);
    if (toCome.length === 0) return;
    const isIn = (source: string, { name }: Repository): boolean =>
      matches(source, fillIn(name, SOMEBODY));
    const isClean = (source: string): boolean =>
      toCome.every(({ variants }) => unique(variants.map((one) => isIn(source, one))).length === 1);
    const patterns = site.namePatterns().map((pattern) => sourceOf(pattern, SOMEBODY));
    for (const own of [...folders.map(fromGlob), ...patterns]) {
      const source = isClean(own) ? own : own.replaceAll(SOMEBODY, '[^/]+');
      this.items.set(source, source);
    }
    for (const condition of toCome.flatMap(({ conditions }) => conditions.flat()))
      this.items.set(condition, undefined);
    this.marks = this.kinds.map(({ variants: [first] }) =>
      [...this.items].map(([item, source]) =>
        source ? isIn(source, first) : holdsRepository(parseRepositories(item), first),
      ),
    );
  }
}

const familiesOf = ({ name, groups = [] }: Repository): string[] =>
  [
    ...groups.map((group) => `@${group}`),
    ...[...name.matchAll(/\//g)].map(({ index }) => `${name.slice(0, index)}/*`),
  ].filter((family) => !family.includes(WHO));
