// The tables that say exactly who can do something.
import { inWords, unique } from '../../lib/model/lists';
import { MOVES, type Person } from '../../lib/model/question';
import { isSet, NO_ONE, parsePeople, unquoted } from '../../lib/model/sets';
import { isVaried, SITE } from '../../lib/model/sets-members';
import { personWords } from '../../lib/model/sets-words';
import { Broken } from '../errors';
import { tidyStep } from '../gherkin/phrases';
import { readDeed } from '../gherkin/policy-cells';
import type { Proof } from '../gherkin/reasons';
import { ADMIN } from '../scenario/people';
import type { AclWorld } from '../world';
import { conclude, examine, proofOf } from './prove';
import { readStatement, type Claimants, type Statement } from './statement';

export interface Row {
  label: string;
  /** One for each move that the row names. */
  statements: Statement[];
}

const MOVE = `(?:${MOVES.join('|')})`;
const SEVERAL_MOVES = new RegExp(`^(${MOVE}(?:(?:,? and |, )${MOVE})+)( .*)`);

const only = (people: string): Claimants => ({
  people: parsePeople(people.replace(/^(only|no one,? except) /, '')),
  inside: true,
  isExclusive: true,
});

/** Each row is an action and its people. `repositories` completes the actions that name none. */
export function readRows(table: string[][], repositories?: string): Row[] {
  if (table.some((row) => row.length !== 2 || !row.every(Boolean)))
    throw new Broken(
      `Each row is an action and its people, as in | clone | @staff and ann |. Where there are none, write "${NO_ONE}".`,
    );
  const rows = table.map(([action = '', people = '']): Row => {
    const label = tidyStep(action);
    const [, moves = '', rest = label] = SEVERAL_MOVES.exec(label) ?? [];
    const deeds = moves.split(/,? and |, /).map((move) => readDeed(move + rest, repositories));
    return { label, statements: deeds.map((deed) => readStatement(only(tidyStep(people)), deed)) };
  });
  // If one row speaks of a role, the others must hold for someone who has it.
  const claims = rows.flatMap(({ statements }) => statements.map(({ claim }) => claim));
  return claims.some(({ people }) => isVaried(people)) ? varied(rows) : rows;
}

/** The rows then cover repositories to come with each role and setting too. */
export function varied(rows: Row[]): Row[] {
  for (const { claim } of rows.flatMap(({ statements }) => statements)) claim.varied = true;
  return rows;
}

export async function proveRows(world: AclWorld, rows: Row[]): Promise<void> {
  const proofs: Proof[] = [];
  for (const [row, { statements }] of rows.entries())
    for (const statement of statements)
      for (const finding of await examine(world, statement))
        proofs.push({ ...proofOf(finding), row });
  const wrong = unique(
    proofs.flatMap(({ row = 0, against }) => (against ? `"${rows[row]?.label}"` : [])),
  );
  const labels = rows.map(({ label }) => label);
  conclude(world, proofs, `These are not exactly the people who can ${inWords(wrong)}:`, labels);
}

/** The cells of a table with one column, without any heading. */
export function readColumn(table: string[][], what: string, heading: RegExp): string[] {
  if (table.some((row) => row.length > 1))
    throw new Broken(`This table has one column: a ${what} on each row.`);
  return table.flat().filter((cell, row) => row > 0 || !heading.test(cell));
}

const listedAs = (person: Person): string => (person.name === ADMIN ? ADMIN : personWords(person));

/** A list of single names says nothing of those who are to come. */
export async function proveListed(
  world: AclWorld,
  listed: string[],
  [verb, words]: [verb: string, words: string],
  repositories: string,
): Promise<void> {
  const users = (await world.site()).people.map(({ name }) => name);
  const names = listed.map((name) =>
    [ADMIN, 'everyone'].includes(name) && users.includes(name) ? SITE + name : name,
  );
  const statement = readStatement(only(names.join('; ') || NO_ONE), readDeed(verb, repositories));
  statement.claim.isOfToday = ![...names, repositories].some(
    (one) => isSet(one) || one === 'everyone',
  );
  const proofs = (await examine(world, statement)).map((finding): Proof => {
    const proof = proofOf(finding);
    const lines = finding.faults.flatMap(({ person, people = () => [person], wanted }) =>
      people().map((one) =>
        wanted
          ? `- ${listedAs(one)} is listed, and can't`
          : `+ ${listedAs(one)} can, and is not listed`,
      ),
    );
    return proof.against ? { ...proof, against: [...unique(lines), ...proof.against] } : proof;
  });
  conclude(
    world,
    proofs,
    `These are not exactly the people who can ${words} ${unquoted(repositories)}:`,
  );
}
