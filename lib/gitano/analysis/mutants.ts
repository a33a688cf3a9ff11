import type { Mutant, Mutation } from '../../model/mutant';
import type { Program } from '../lace/link';
import {
  conditionsOf,
  matchesOf,
  walk,
  withNested,
  type Condition,
  type Match,
  type Statement,
} from '../lace/syntax';
import type { Word } from '../lace/words';
import { isRepositoryFile, OPERATIONS, REF_OPERATIONS, type Tree } from '../vocabulary';

const REF_KINDS = [
  '[ref prefix refs/heads/]',
  '[ref prefix refs/tags/]',
  '[ref prefix refs/gitano/]',
  '![ref prefix refs/heads/] ![ref prefix refs/tags/] ![ref prefix refs/gitano/]',
];

/** Every small mistake that could be made in a site's rules. */
export function mutantsOf({ statements }: Program, tree: Tree): Mutant[] {
  const found = new Map<string, Mutant>();
  const linesOf = new Map([...tree].map(([path, text]) => [path, text.split('\n')]));
  const previousIn = new Map<string, Statement>();
  for (const { statement } of walk(statements)) {
    const { file, line } = statement;
    if (isRepositoryFile(file)) continue;
    const source = (number: number): string => linesOf.get(file)?.[number - 1] ?? '';
    const add = (kind: Mutation, ...edits: Mutant['edits']): void => {
      const key = JSON.stringify([file, edits]);
      if (!found.has(key) && edits.some(([at, text]) => text !== source(at)))
        found.set(key, { kind, file, line, edits });
    };
    for (const [kind, word, text] of rewrites(statement)) {
      const [before, after] = [
        source(line).slice(0, word.column - 1),
        source(line).slice(word.column - 1 + word.raw.length),
      ];
      add(kind, [line, (text ? before + text : before.trimEnd()) + after]);
    }
    if (statement.kind === 'define') continue;
    add('drop rule', [line, undefined]);
    if (statement.kind === 'default') continue;
    const previous = previousIn.get(file)?.line;
    if (previous && previous < line)
      add('swap neighbours', [previous, source(line)], [line, source(previous)]);
    previousIn.set(file, statement);
  }
  return [...found.values()];
}

/** Mutation only alters rules that exist. These open each operation, and each kind of ref, to all. */
export function extraAllows(): Mutant[] {
  return OPERATIONS.flatMap((operation) =>
    (REF_OPERATIONS.includes(operation) ? REF_KINDS : ['']).map((refs): Mutant => ({
      kind: 'extra allow',
      file: 'rules/core.lace',
      line: 1,
      edits: [[0, `allow "An extra allow" [operation exact ${operation}] ${refs}`.trimEnd()]],
    })),
  );
}

type Rewrite = [kind: Mutation, word: Word, text: string];

function* rewrites(statement: Statement): Generator<Rewrite> {
  if (statement.kind === 'verdict' || statement.kind === 'default') {
    const word = statement.words[statement.kind === 'verdict' ? 0 : 1] as Word;
    yield ['flip verdict', word, statement.effect === 'allow' ? 'deny' : 'allow'];
  }
  const direct = conditionsOf(statement);
  yield* drops(direct, statement.kind === 'define');
  for (const { word, negated, subject } of withNested(direct)) {
    yield ['negate condition', word, negated ? word.raw.replace('!', '') : `!${word.raw}`];
    if (typeof subject !== 'string' && subject.kind !== 'match')
      yield* drops(subject.conditions, true);
  }
  for (const match of matchesOf(statement)) yield* resizes(match);
}

/** anyof and allof need two conditions, so of a pair the other one is repeated. */
function drops(conditions: Condition[], needsTwo: boolean): Rewrite[] {
  return conditions.map(({ word }, index) => [
    'drop condition',
    word,
    needsTwo && conditions.length === 2 ? (conditions[1 - index]?.word.raw ?? '') : '',
  ]);
}

function* resizes({ comparison, inverted, value, words }: Match): Generator<Rewrite> {
  const [wider, narrower] = inverted
    ? (['narrow match', 'widen match'] as const)
    : (['widen match', 'narrow match'] as const);
  const quoted = (text: string): string =>
    /^[^\s"'\\[\]]+$/.test(text) ? text : JSON.stringify(text);
  const withValue = (kind: Mutation, text: string): Rewrite => [
    kind,
    words.value,
    quoted(words.operator ? text : `~${text}`),
  ];
  const withOperator = (kind: Mutation, name: string): Rewrite =>
    words.operator
      ? [kind, words.operator, inverted ? `!${name}` : name]
      : [kind, words.value, `${name} ${words.value.raw}`];
  if (comparison === 'exact') {
    yield withOperator(wider, 'prefix');
  } else if (comparison === 'prefix' || comparison === 'suffix') {
    yield withOperator(narrower, 'exact');
    // The separator is what keeps ann/ from matching anna.
    const bare = value.replace(comparison === 'prefix' ? /[/_.-]$/ : /^[/_.-]/, '');
    if (bare !== value) yield withValue(wider, bare);
  } else {
    yield value.startsWith('^')
      ? withValue(wider, value.slice(1))
      : withValue(narrower, `^${value}`);
    yield value.endsWith('$')
      ? withValue(wider, value.slice(0, -1))
      : withValue(narrower, `${value}$`);
    if (value.endsWith('/')) yield withValue(wider, value.slice(0, -1));
  }
}
