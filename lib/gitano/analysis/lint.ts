import { finding, inOrder, type Finding } from '../../model/finding';
import { didYouMean } from '../../model/suggest';
import type { Program } from '../lace/link';
import { expandedKeys, tryMatch } from '../lace/match';
import { matchesOf, namesIn, walk, type Match } from '../lace/syntax';
import type { Word } from '../lace/words';
import { hazardsIn, problemIn } from '../site/hazards';
import { isKnownKey, KEYS, linkSite, OPERATIONS, type Tree } from '../vocabulary';
import { lintAs } from './lint-as';
import { lintReach } from './lint-reach';
import { lintValue, oddSpaces, type Names } from './lint-values';

/** A stock site defines these whether or not it uses them. Repositories' own rules may. */
const STOCK_NAMES =
  /^(op_\w+|is_(admin|owner|anonymous|project_(reader|writer)|admin_repo|gitano_ref|admin_ref)|if_asanother)$/;

/** Everything that is wrong or suspect in a site's rules, in the order of the files. */
export function lint(site: Tree, own?: Tree, names: Names = {}): Finding[] {
  const { program, errors } = linkSite(site, own);
  // A file that is included twice is read once.
  const statements = [
    ...new Map(
      [...walk(program.statements)].map(({ statement }) => [statement.words, statement]),
    ).values(),
  ];
  const matches = statements.flatMap(matchesOf);
  const local = [
    ...errors.map((error) => finding(error, 'compile', error.problem)),
    ...[...hazardsIn(program)].map(({ word, problem }) => finding(word, 'run-time-error', problem)),
    ...statements.flatMap(({ words }) => [...unclosed(words), ...oddSpaces(words)]),
    ...matches.flatMap((match) => [...lintMatch(match), ...lintValue(match, names)]),
    ...oldDialect(matches),
    // A line that did not compile may be the one that uses a name.
    ...(errors.some(({ problem }) => !problem.includes('is not defined'))
      ? []
      : unused(program, site)),
  ];
  const explained = new Set(
    local.filter(({ check }) => check !== 'old-dialect').map(({ file, line }) => `${file}:${line}`),
  );
  const reach = lintReach(program).filter(
    ({ check, file, line }) => check !== 'unreachable' || !explained.has(`${file}:${line}`),
  );
  return inOrder([...local, ...reach, ...lintAs(program)]);
}

function* lintMatch(match: Match): Generator<Finding> {
  const { key, comparison, value, words } = match;
  for (const [name, word] of [
    [key, words.key] as const,
    ...expandedKeys(match).map((one) => [one, words.value] as const),
  ]) {
    const hint = name.startsWith('config.')
      ? `; did you mean ${name.replaceAll('.', '/')}?`
      : undefined;
    if (!isKnownKey(name))
      yield finding(
        word,
        'unknown-key',
        `Gitano has no key ${name}, so it is always empty${hint ?? didYouMean(name, KEYS)}`,
      );
  }
  if (
    key === 'operation' &&
    !problemIn(match) &&
    !/^\^?keyring|\$\{/.test(value) &&
    !OPERATIONS.some((operation) => tryMatch({ ...match, inverted: false }, { operation }))
  ) {
    yield finding(
      words.value,
      'unknown-operation',
      `Gitano has no operation ${value}${didYouMean(value, OPERATIONS)}`,
    );
  }
  if (['prefix', 'pattern', 'pcre'].includes(comparison) && /\$\{user\}(\.[*+-])?$/.test(value)) {
    yield finding(
      words.value,
      'user-prefix',
      `${value} also matches longer names, so ann gets what is anna's; put a / after \${user}`,
    );
  }
}

function unclosed(words: Word[]): Finding[] {
  return words.flatMap((word) =>
    word.open
      ? [
          finding(
            word,
            'unclosed',
            'this quote or bracket is never closed, so it takes in the rest of the line',
          ),
        ]
      : unclosed(word.inner ?? []),
  );
}

/** One finding for each file. */
function oldDialect(matches: Match[]): Finding[] {
  const firstIn = new Map<string, Match>();
  for (const match of matches.filter(({ words }) => !words.operator).reverse())
    firstIn.set(match.words.key.file, match);
  return [...firstIn.values()].map(({ key, comparison, value, words }) =>
    finding(
      words.key,
      'old-dialect',
      `this file uses the old two-word dialect, which Gitano 1.0 and later reject; here, write ${key} ${comparison} ${JSON.stringify(value)}`,
    ),
  );
}

function unused(program: Program, site: Tree): Finding[] {
  const statements = [...walk(program.statements)].map(({ statement }) => statement);
  const used = new Set(statements.flatMap(namesIn).map(({ name }) => name));
  const included = statements.flatMap((statement) =>
    statement.kind === 'include' ? [statement.name] : [],
  );
  const names = statements.flatMap((statement) =>
    statement.kind !== 'define' || used.has(statement.name) || STOCK_NAMES.test(statement.name)
      ? []
      : [
          finding(
            statement.words[1] ?? statement,
            'unused',
            `${statement.name} is defined but unused`,
          ),
        ],
  );
  const reached = new Set(
    ['global:core', ...included].map((name) => `rules/${name.replace('global:', '')}.lace`),
  );
  const files = [...site.keys()].filter(
    (path) => /^rules\/.*\.lace$/.test(path) && !reached.has(path),
  );
  return [
    ...names,
    ...files.map((file) =>
      finding(
        { file, line: 1, column: 1 },
        'unused',
        'no rule includes this file, so it has no effect',
      ),
    ),
  ];
}
