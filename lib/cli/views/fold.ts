// Folds together the people, refs and repositories that get the same verdicts.
import { cached, groupBy, unique } from '../../model/lists';
import {
  MOVES,
  PUBLIC,
  type Access,
  type Action,
  type RepositoryAccess,
  type Verdict,
} from '../../old/model';
import { OTHER_REF, refWords } from '../../old/refs';
import { actionWords, isMove, peopleNamer, repositoryWords, ruleWords, some } from './words';

export interface Block {
  repositories: string;
  /** The names of the actions across the top. */
  columns: string[];
  rows: Row[];
}

export interface Row {
  people: string;
  /** One for each set of refs. An action that has no ref is on the first only. */
  lines: { refs: string; cells: (boolean | undefined)[] }[];
  /** What else they may do. */
  also: string;
  /** The rules that allow it all. */
  rules: string[];
}

const COLUMNS = ['read', 'start-push', ...MOVES];
const pattern = (row: Verdict[]): string => row.map(({ allowed }) => Number(allowed)).join('');

/** People who may do nothing are left out, unless they are the public or the only one. `most` limits lists of names. */
export function fold({ people, repositories }: Access, most?: number): Block[] {
  const name = peopleNamer(people, most);
  const labels = new Map<string, string>();
  const sorted = repositories.map((repository) => {
    const patterns = repository.rows.map(pattern);
    const shown = [...people.keys()].filter(
      (index) =>
        patterns[repository.rowOf[index] as number]?.includes('1') ||
        people[index]?.name === PUBLIC ||
        people.length === 1,
    );
    const kinds = groupBy(
      shown,
      (index) => `${patterns[repository.rowOf[index] as number]} ${people[index]?.name === PUBLIC}`,
    );
    const key = JSON.stringify([
      repository.example,
      repository.actions,
      kinds,
      kinds.map(([first]) => patterns[repository.rowOf[first] as number]),
    ]);
    return { repository, kinds, key };
  });
  return groupBy(sorted, ({ key }) => key).map((same) => {
    const [{ repository, kinds }] = same;
    const columns = COLUMNS.filter((column) =>
      repository.actions.some((action) => action.name === column),
    );
    const rows = kinds.map((indexes) => {
      const verdicts = (one: RepositoryAccess): Verdict[] =>
        unique(indexes.map((index) => one.rowOf[index] as number)).flatMap(
          (row) => one.rows[row] ?? [],
        );
      const allowing = same
        .flatMap((one) => verdicts(one.repository))
        .filter(({ allowed }) => allowed);
      return {
        people: cached(labels, indexes.join(), () => name(indexes)),
        ...linesOf(repository.actions, verdicts(repository), columns),
        rules: unique(allowing.map(ruleWords)),
      };
    });
    const ticks = ({ lines, also }: Row): number =>
      (lines.at(-1)?.cells.filter(Boolean).length ?? 0) +
      Number(lines[0]?.cells[0]) * 9 +
      also.length / 1e4;
    return {
      repositories: some(
        same.map((one) => repositoryWords(one.repository)),
        most,
      ),
      columns,
      rows: rows.sort((a, b) => ticks(b) - ticks(a)),
    };
  });
}

function linesOf(
  actions: Action[],
  row: Verdict[],
  columns: string[],
): Pick<Row, 'lines' | 'also'> {
  const allows = (name: string, ref?: string): boolean | undefined =>
    row[actions.findIndex((action) => action.name === name && action.ref === ref)]?.allowed;
  const isRest = (moves: Action[]): boolean =>
    moves.some(({ alike }) => alike?.includes(OTHER_REF));
  const sets = groupBy(actions.filter(isMove), ({ ref }) =>
    MOVES.map((move) => allows(move, ref)).join(),
  ).sort((a, b) => Number(isRest(a)) - Number(isRest(b)));
  const lines = (sets.length > 0 ? sets : [[]]).map((moves: Action[], index) => ({
    refs: index > 0 && isRest(moves) ? 'other refs' : refWords(moves, actions),
    cells: columns.map(
      (column) => allows(column, moves[0]?.ref) ?? (index === 0 ? allows(column) : undefined),
    ),
  }));
  const others = actions.filter(({ name }) => !columns.includes(name));
  const [granted = [], refused = []] = [true, false].map((wanted) =>
    others.filter((action) => row[actions.indexOf(action)]?.allowed === wanted),
  );
  const allBut = ['every command', actionWords(refused, actions)].filter(Boolean).join(' but ');
  return {
    lines,
    also: granted.length > 4 + 8 * refused.length ? allBut : actionWords(granted, actions),
  };
}
