// Random formulas about a user, a ref and a list, held to a listing of all short texts.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { all, any, has, is, isOn, named, not } from '../../../../lib/model/logic/formula';
import { CannotBeWorkedOut } from '../../../../lib/model/logic/language';
import { names } from '../../../../lib/model/logic/names';
import { regex } from '../../../../lib/model/logic/regex';
import { search, searchWithNoWay } from '../../../../lib/model/logic/search';
import { choice, open, valueOf } from '../../../../lib/model/logic/variable';

const WORDS = names('words', ['word'], { is: '^[a-z]+$' });
const PATHS = names('paths', ['some/path'], { is: '^[a-z]+(/[a-z]+)*$' });
const VARIABLES = {
  user: open.text('user', WORDS),
  other: open.text('other', WORDS),
  ref: open.text('ref', PATHS),
  groups: open.list('groups', WORDS),
  flag: open.flag('flag'),
};

/** `U` and `O` stand for the two users' names. */
const ATOMS = [
  ...['^a$', '^a', 'b$', '^O$'].map((pattern) => ['user', pattern]),
  ...['^a$', '^ab$'].map((pattern) => ['other', pattern]),
  ...['^a/', '^b/', '^ab/', '^a/b$', '/', '^U/', '^U', '^O/', '^a/U$', '/U$'].map((pattern) => [
    'ref',
    pattern,
  ]),
  ...['^a$', '^a', '^U$', '^Ub$'].map((pattern) => ['groups', pattern]),
  ['flag', ''],
];

const { formula: formulas } = fc.letrec((tie) => ({
  formula: fc.oneof(
    { maxDepth: 3 },
    fc.record({ atom: fc.constantFrom(...ATOMS), holds: fc.boolean() }),
    fc.record({
      isAll: fc.boolean(),
      parts: fc.array(tie('formula'), { minLength: 2, maxLength: 3 }),
    }),
  ),
}));

function built({ atom, holds, isAll, parts }) {
  if (parts) return (isAll ? all : any)(...parts.map(built));
  const [subject, pattern] = atom;
  const pieces = pattern
    .split(/([UO])/)
    .map((piece) => ({ U: named(VARIABLES.user), O: named(VARIABLES.other) })[piece] ?? piece);
  const variable = VARIABLES[subject];
  const formula = subject === 'flag' ? isOn(variable) : has([variable], regex(...pieces));
  return holds ? formula : not(formula);
}

const expressions = new Map();

function evaluate({ atom, holds, isAll, parts }, state) {
  if (parts) return parts[isAll ? 'every' : 'some']((part) => evaluate(part, state));
  const [subject, pattern] = atom;
  if (subject === 'flag') return state.flag === holds;
  const source = pattern.replace('U', state.user).replace('O', state.other);
  if (!expressions.has(source)) expressions.set(source, new RegExp(source));
  return [state[subject]].flat().some((one) => expressions.get(source).test(one)) === holds;
}

const SHORT = ['a', 'b', 'c', 'ab', 'cb'];
const REFS = [...SHORT, ...SHORT.flatMap((head) => SHORT.map((tail) => `${head}/${tail}`))];
const STATES = SHORT.flatMap((user) =>
  SHORT.flatMap((other) =>
    REFS.flatMap((ref) =>
      [[], ['a'], ['ab'], [user], [`${user}b`], ['a', user]].flatMap((groups) =>
        [true, false].map((flag) => ({ user, other, ref, groups, flag })),
      ),
    ),
  ),
);

test('the search finds values wherever a listing does, and only values that hold', () => {
  const outcomes = new Set();
  fc.assert(
    fc.property(fc.array(formulas, { minLength: 3, maxLength: 6 }), (parts) => {
      const goal = { isAll: true, parts };
      const values = search(built(goal));
      outcomes.add(values === undefined);
      if (!values)
        return assert.equal(
          STATES.find((state) => evaluate(goal, state)),
          undefined,
        );
      const state = Object.fromEntries(
        Object.entries(VARIABLES).map(([key, one]) => [key, valueOf(one, values)]),
      );
      assert.ok(evaluate(goal, state), JSON.stringify(state));
    }),
    { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 300) },
  );
  assert.equal(outcomes.size, 2);
});

test("a choice that holds the person's name serves for every name", () => {
  const { user, ref } = VARIABLES;
  const path = choice.text('path', PATHS);
  const isOwn = is(path, regex('^home/', named(user), '/'));
  assert.equal(searchWithNoWay(is(ref, regex('^a/')), isOwn), undefined);
  const values = searchWithNoWay(
    is(ref, regex('^a/')),
    all(isOwn, not(is(path, regex('^home/root/')))),
  );
  assert.equal(valueOf(user, values), 'root');
});

test('a pattern that cannot be worked out is in the way only of what rests on it', () => {
  const { ref, flag } = VARIABLES;
  const odd = is(ref, regex('^(a+)/\\1$'));
  assert.equal(search(all(odd, isOn(flag), not(isOn(flag)))), undefined);
  assert.equal(valueOf(flag, search(any(odd, isOn(flag)))), true);
  assert.throws(() => search(odd), CannotBeWorkedOut);
});
