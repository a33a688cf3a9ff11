// Access as one entry for each thing that is allowed, for programs.
import {
  fillIn,
  type Access,
  type Action,
  type Person,
  type Repository,
  type Verdict,
} from '../../old/model';

export interface Entry {
  user: string;
  repository: string;
  action: string;
  ref?: string;
  target?: string;
  decidedBy: string;
  /** The user, the repository or both are drawn from the rules. This says what they stand for. */
  example?: string;
}

export function entryOf(
  person: Person,
  repository: Repository,
  action: Action,
  { decidedBy }: Verdict,
): Entry {
  const own = (text?: string): string | undefined => text && fillIn(text, person.name);
  const kind =
    repository.example && ['any such repository', own(repository.given)].filter(Boolean).join(': ');
  return {
    user: person.name,
    repository: own(repository.name) as string,
    action: action.name,
    ref: own(action.ref),
    target: own(action.target),
    decidedBy,
    example: [person.example, kind].filter(Boolean).join('; ') || undefined,
  };
}

/** One batch for each repository. A large site's would not all fit in memory. */
export function* entriesOf({ people, repositories }: Access): Generator<Entry[]> {
  for (const repository of repositories) {
    const { actions, rows, rowOf } = repository;
    const granted = rows.map((row) => [...row.keys()].filter((index) => row[index]?.allowed));
    const batch: Entry[] = [];
    people.forEach((person, index) => {
      const row = rowOf[index] as number;
      for (const at of granted[row] ?? [])
        batch.push(entryOf(person, repository, actions[at] as Action, rows[row]?.[at] as Verdict));
    });
    if (batch.length > 0) yield batch;
  }
}

/** A JSON object of lists, an item to a line. */
export function* asJson(
  lists: Record<string, Iterable<object[]>>,
  rest: object,
): Generator<string> {
  yield '{\n';
  for (const [name, batches] of Object.entries(lists)) {
    let comma = '';
    yield `  "${name}": [`;
    for (const batch of batches) {
      yield comma + batch.map((item) => `\n    ${JSON.stringify(item)}`).join();
      comma = ',';
    }
    yield `${comma && '\n  '}],\n`;
  }
  yield `${JSON.stringify(rest, undefined, 2).slice(2)}\n`;
}

const COLUMNS = ['user', 'repository', 'action', 'ref', 'target', 'decidedBy', 'example'] as const;

export function* asCsv(access: Access): Generator<string> {
  yield `${COLUMNS.join()}\r\n`;
  for (const batch of entriesOf(access))
    yield batch
      .map((entry) => `${COLUMNS.map((column) => csvCell(entry[column])).join()}\r\n`)
      .join('');
}

/** A leading `'` keeps a spreadsheet from reading a name as a formula, a number, a date or a truth value. */
function csvCell(text = ''): string {
  const isMisread =
    /^[\s=+@'-]|^[\d.,:/%e+ -]*\d[\d.,:/%e+ -]*$|^(true|false)$|^(\d+[ ./-]?)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ ./-]?\d*$/i.test(
      text,
    ) && !/^(?!true$|false$)[a-z]+$/i.test(text);
  const safe = isMisread ? `'${text}` : text;
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}
