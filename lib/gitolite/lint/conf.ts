// A conf as it is written, for findings to point into.

import { finding, type Finding, type LintCheck, type Position } from '../../model/finding';
import { cached, inWords } from '../../model/lists';
import { textOf } from '../../system/bytes';
import { groupsOf, readConf, type Files, type RuleLine, type Statement } from '../conf/statements';

export interface At {
  file: string;
  line: number;
}

export const placeName = ({ file, line }: At): string => `${file}:${line}`;

/** The first few. */
export const somePlaces = (lines: At[]): string => inWords(lines.slice(0, 3).map(placeName));

export class WrittenConf {
  readonly statements: Statement[];
  readonly rules: RuleLine[];
  readonly groups: Map<string, Set<string>>;
  private readonly byPlace: Map<string, RuleLine>;
  private readonly lines = new Map<string, string[]>();

  constructor(readonly files: Files) {
    this.statements = readConf(files);
    this.rules = this.statements.filter((line) => line.kind === 'rule');
    this.groups = groupsOf(this.statements);
    this.byPlace = new Map(this.rules.map((rule) => [placeName(rule), rule]));
  }

  /** Takes `file:line`. */
  ruleAt(place: string): RuleLine | undefined {
    return this.byPlace.get(place);
  }

  /** At a word of a line, or else at its start. */
  placeOf({ file, line, word }: At & { word?: string }): Position {
    const lines = cached(this.lines, file, () => this.files.get(file)?.split('\n') ?? []);
    const text = textOf(lines[line - 1] ?? '');
    const at = [...text.matchAll(/[^\s=]+/g)].find(([one]) => one === word)?.index;
    return { file, line, column: (at ?? text.search(/\S|$/)) + 1 };
  }

  finding(
    at: At & { word?: string },
    check: LintCheck,
    message: string,
    more?: Pick<Finding, 'cause' | 'example'>,
  ): Finding {
    return finding(this.placeOf(at), check, message, more);
  }
}
