// Small mistakes in a gitolite.conf. Who is in a group, and which people a rule names, are left alone.
import type { Mutant, Mutation } from '../model/mutant';
import { MAIN_CONF, readConf, type Files, type RuleLine } from './conf/statements';

/** A rule as it stands in its file. */
const RULE = /^(\s*)(\S+?)(\s[^=]*|)=\s*([^#]*?)(\s*(?:#.*)?)$/s;
const LADDER = ['R', 'RW', 'RW+'];
const EXTRA_ALLOWS = [
  'R = daemon',
  'R = gitweb',
  'R = @all',
  ...['RW', 'RW+'].flatMap((perm) =>
    ['heads', 'tags'].map((kind) => `${perm} refs/${kind}/ = @all`),
  ),
];

type Parts = Pick<RuleLine, 'perm' | 'refexes' | 'users'>;

export function confMutants(files: Files): Mutant[] {
  const linesOf = new Map([...files].map(([path, text]) => [path, text.split('\n')]));
  const mutants = new Map<string, Mutant>();
  let previous: RuleLine | undefined;
  for (const statement of readConf(files)) {
    const { file, line } = statement;
    const source = (number: number): string => linesOf.get(file)?.[number - 1] ?? '';
    const add = (kind: Mutation, ...edits: Mutant['edits']): void => {
      const key = JSON.stringify([file, edits]);
      if (!mutants.has(key)) mutants.set(key, { kind, file, line, edits });
    };
    if (statement.kind === 'config' && statement.key === 'gitolite-options.deny-rules')
      add('drop rule', [line, undefined]);
    const [, indent, perm, refexes = '', users = '', tail] = RULE.exec(source(line)) ?? [];
    // A line that goes on to the next, or opens a macro, cannot be changed alone.
    if (statement.kind !== 'rule' || perm !== statement.perm || users.endsWith('\\')) continue;
    const written = { perm, refexes: wordsIn(refexes), users: wordsIn(users) };
    add('drop rule', [line, undefined]);
    for (const [kind, change] of changesTo(written)) {
      const parts = { ...written, ...change };
      add(kind, [
        line,
        `${indent}${[parts.perm, ...parts.refexes, '=', ...parts.users].join(' ')}${tail}`,
      ]);
    }
    const isNext =
      previous?.file === file && previous.line < line && previous.repo === statement.repo;
    // A macro's lines stand elsewhere than where they are used.
    if (
      previous &&
      isNext &&
      previous.line > (statement.repo?.file === file ? statement.repo.line : 0)
    )
      add('swap neighbours', [previous.line, source(line)], [line, source(previous.line)]);
    previous = statement;
  }
  return [...mutants.values()];
}

/** These open every repository, in one way each. */
export function extraConfAllows(): Mutant[] {
  return EXTRA_ALLOWS.map((rule) => ({
    kind: 'extra allow',
    file: MAIN_CONF,
    line: 1,
    edits: [[0, `repo @all\n    ${rule}`]],
  }));
}

function* changesTo({ perm, refexes, users }: Parts): Generator<[Mutation, Partial<Parts>]> {
  yield ['flip verdict', { perm: perm === '-' ? 'RW+' : '-' }];
  const [, base = '', letters = ''] = /^(RW\+|RW|R)(.*)/.exec(perm) ?? [];
  const rung = LADDER.indexOf(base);
  if (base && base !== 'RW+') yield ['widen permission', { perm: LADDER[rung + 1] + letters }];
  if (rung > 0) yield ['narrow permission', { perm: rung === 1 ? 'R' : `RW${letters}` }];
  for (const letter of letters) yield ['narrow permission', { perm: perm.replace(letter, '') }];

  for (const refex of refexes) {
    const instead = (...others: string[]): Partial<Parts> => ({
      refexes: refexes.flatMap((one) => (one === refex ? others : one)),
    });
    yield ['drop condition', instead()];
    if (/^@|^VREF\/(?!NAME\/)/.test(refex)) continue;
    if (/[$/]$/.test(refex)) yield ['widen match', instead(refex.slice(0, -1))];
    if (!refex.endsWith('$')) yield ['narrow match', instead(`${refex}$`)];
  }

  if (!users.includes('@all')) yield ['widen match', { users: ['@all'] }];
  for (const user of users.length > 1 ? users : []) {
    if (/^(@|[A-Z]+$|daemon$|gitweb$)/.test(user))
      yield ['narrow match', { users: users.filter((one) => one !== user) }];
  }
}

const wordsIn = (text: string): string[] => text.split(/\s+/).filter(Boolean);
