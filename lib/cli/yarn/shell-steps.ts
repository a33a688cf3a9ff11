// Decides which steps are the package's and which stay shell steps.
import { readPcre } from '../../gitano/lace/pcre';
import { tidyStep } from '../../../support/gherkin/phrases';
import {
  callsFor,
  IN_SHELL,
  KEYWORDS,
  MARKS,
  type Implementation,
  type Keyword,
} from '../../../support/shell/implementations';
import type { Item, Section, Step } from './read';
import { REMOVAL } from './scenario';

export class ShellSteps {
  /** Steps that more than one section matches. */
  readonly problems: string[] = [];
  private readonly places = new Map<Implementation, string>();
  private readonly used = new Set<Implementation>();
  /** The steps that each section would have done, had the package not. */
  private readonly ceded = new Map<Implementation, string[]>();

  constructor(
    items: Item[],
    private readonly isDefined: (text: string) => boolean,
    private readonly preferShell = false,
  ) {
    for (const item of items)
      if (item.kind === 'implements') this.places.set(read(item), item.place);
  }

  /** The step's text for the feature, if it is to be a shell step. */
  claim({ keyword, text: written, place }: Step): string | undefined {
    const text = written.replace(/\s+/g, ' ');
    const matching = (own: Keyword): Implementation[] =>
      callsFor([...this.places.keys()], own, text).map((call) => call.implementation);
    const all = matching(keyword);
    const isPackages = keyword !== 'FINALLY' && this.isDefined(tidyStep(text));
    if (isPackages && (all.length === 0 || !this.preferShell)) {
      // Cucumber ignores keywords, so it would also offer the step to a section for another one.
      const offered = (['GIVEN', 'WHEN', 'THEN', keyword] as const).flatMap(matching);
      for (const one of offered)
        this.ceded.set(one, [...(this.ceded.get(one) ?? []), tidyStep(text)]);
      return undefined;
    }
    if (all.length === 0) return undefined;
    if (all.length > 1) {
      const places = all.map((one) => this.places.get(one)).join(' and ');
      this.problems.push(`${place}: more than one IMPLEMENTS matches, at ${places}: ${text}`);
    }
    for (const implementation of all) this.used.add(implementation);
    return (MARKS[keyword] ?? (isPackages ? IN_SHELL : '')) + text;
  }

  /** Once every step has been offered: what to write, and what the package does instead. */
  result(): { kept: Implementation[]; except: string[]; replaced: string[] } {
    const all = [...this.places.keys()];
    const looksDefined = ([keyword, pattern]: Implementation): boolean =>
      keyword === 'FINALLY' ? REMOVAL.test(sampleOf(pattern)) : this.isDefined(sampleOf(pattern));
    const isKept = (one: Implementation): boolean =>
      this.preferShell || this.used.has(one) || !looksDefined(one);
    const kept = all.filter(isKept);
    return {
      kept,
      except: [...new Set(kept.flatMap((one) => this.ceded.get(one) ?? []))],
      replaced: all
        .filter((one) => !isKept(one) || this.ceded.has(one))
        .map((one) => `${this.places.get(one)}: ${one[0]} ${one[1].source}`),
    };
  }
}

function read({ header, script, place }: Section): Implementation {
  const [keyword, ...words] = header.split(/\s+/) as [Keyword, ...string[]];
  if (!KEYWORDS.includes(keyword) || words.length === 0)
    throw new Error(`${place}: IMPLEMENTS needs one of ${KEYWORDS.join(', ')}, then a pattern.`);
  try {
    const pattern = readPcre(words.join(' ').replace(/\(\?P=(\w+)\)/g, '\\k<$1>'));
    return [keyword, pattern, `${script.join('\n').trimEnd()}\n`];
  } catch (error) {
    throw new Error(`${place}: this pattern cannot be used: ${(error as Error).message}`, {
      cause: error,
    });
  }
}

/** A step that the pattern is likely to match, for a section that no scenario uses. */
function sampleOf({ source }: RegExp): string {
  return source
    .replace(/\((?:\?:)?([\w' -]+)\|[^()]*\)/g, '$1')
    .replace(/\([^()]*\)/g, (group) => (group.includes('\\d') ? '1' : 'x'))
    .replace(/^\^|\$$|\\(?=\W)/g, '');
}
