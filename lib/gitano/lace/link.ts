import { LaceError, type Position } from './error';
import { LIMITS } from './limits';
import { DEFAULT_REASON, parse, type Parsed } from './parse';
import { didYouMean } from '../../model/suggest';
import { namesIn, type Include, type Statement, type RuleStatement } from './syntax';

/** Gives the text of a named source, or undefined when there is none. */
export type Loader = (name: string) => string | undefined;

export interface LinkOptions {
  /** The file name to report for a source. By default, the name that includes it. */
  fileOf?: (name: string) => string;
}

/** An entry file with its includes filled in. */
export interface Program {
  statements: Statement[];
  /** Decides when no rule does. */
  fallback: RuleStatement;
}

const MOST_SUGGESTIONS = 100;

const keyOf = ({ file, line, column }: Position): string => `${file}:${line}:${column}`;

/** Loads a whole ruleset and checks its names, collecting every error on the way. */
export function link(
  entry: string,
  load: Loader,
  { fileOf = (name) => name }: LinkOptions = {},
): { program: Program; errors: LaceError[] } {
  const errors: LaceError[] = [];
  /** For each name defined so far, how deep its definition goes. */
  const depths = new Map<string, number>();
  const files = new Map<string, Parsed>();
  const failed = new Set<string>();
  let declared: RuleStatement | undefined;
  let count = 0;
  let unreadable = false;
  const fail = (place: Position, problem: string): Statement[] => {
    // A file that is included many times has each of its errors once.
    if (!failed.has(keyOf(place))) errors.push(new LaceError(place, problem));
    failed.add(keyOf(place));
    return [];
  };

  function read(name: string, from: Position, chain: string[]): Statement[] {
    if (count > LIMITS.statements) return [];
    const source = load(name);
    if (source === undefined) return fail(from, `there is no ${fileOf(name)} to include`);
    const parsed = files.get(name) ?? parse(source, fileOf(name));
    if (!files.has(name)) for (const error of parsed.errors) errors.push(error);
    files.set(name, parsed);
    for (const broken of parsed.brokenNames) depths.set(broken, 1);
    unreadable ||= parsed.errors.length > 0 && parsed.statements.length === 0;
    count += parsed.statements.length + parsed.brokenNames.length;
    if (count > LIMITS.statements) {
      const problem = `the ruleset has more than ${LIMITS.statements} statements; include less`;
      errors.push(new LaceError(from, problem));
      return [];
    }
    // Each inclusion of a file has statements of its own.
    const statements = parsed.statements.map((statement) => ({ ...statement }));
    const inner = [...chain, name];
    for (const statement of statements) check(statement, inner);
    return statements;
  }

  function check(statement: Statement, chain: string[]): void {
    let depth = 1;
    for (const { name, word } of namesIn(statement)) {
      depth = Math.max(depth, (depths.get(name) ?? 0) + 1);
      if (depths.has(name) || unreadable || failed.has(keyOf(word))) continue;
      const hint = errors.length < MOST_SUGGESTIONS ? didYouMean(name, depths.keys()) : '';
      fail(word, `${name} is not defined${hint || '; define it before this line'}`);
    }
    if (statement.kind === 'define') {
      if (depth > LIMITS.definitionDepth) {
        fail(statement, `definitions build on each other more than ${LIMITS.definitionDepth} deep`);
        depth = 1;
      }
      depths.set(statement.name, depth);
    } else if (statement.kind === 'include') {
      statement.body = include(statement, chain);
    } else if (statement.kind === 'default') {
      if (declared)
        fail(statement, `the default is already set, at ${declared.file}:${declared.line}`);
      declared ??= statement;
    }
  }

  function include(statement: Include, chain: string[]): Statement[] {
    const place = statement.words[1] ?? statement;
    if (chain.includes(statement.name)) return fail(place, `${statement.name} includes itself`);
    if (chain.length > LIMITS.nesting) {
      return fail(place, `includes nest more than ${LIMITS.nesting} deep`);
    }
    return read(statement.name, place, chain);
  }

  const top = { file: fileOf(entry), line: 1, column: 1 };
  const whole = read(entry, top, []);
  const statements = count > LIMITS.statements ? [] : whole;
  const last = statements.findLast(
    (statement): statement is RuleStatement => statement.kind === 'verdict',
  );
  if (!declared && !last && errors.length === 0) {
    fail(top, 'the ruleset decides nothing; add an allow, a deny or a default');
  }
  return { program: { statements, fallback: declared ?? impliedDefault(top, last) }, errors };
}

/** With no `default`, Lace takes the opposite of the entry file's last verdict. */
function impliedDefault(top: Position, last: RuleStatement | undefined): RuleStatement {
  const effect = last?.effect === 'deny' ? 'allow' : 'deny';
  return {
    ...top,
    line: last?.line ?? 1,
    kind: 'default',
    effect,
    reason: DEFAULT_REASON,
    text: `default ${effect} (implied, as the opposite of this file's last rule)`,
    words: [],
    conditions: [],
  };
}
