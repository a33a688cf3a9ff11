import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { LaceError } from '../../../../lib/gitano/lace';
import { formatClod, listOf, parseClod } from '../../../../lib/gitano/sandbox/clod';
import { splitCommand } from '../../../../lib/gitano/sandbox/command-line';
import { cleanName } from '../../../../lib/gitano/sandbox/repository';
import { commandLine } from '../../../../support/ssh/ssh';

const SEEDED = { seed: 1, numRuns: 2000 };
const madeOf = (pieces) =>
  fc.oneof(fc.string({ unit: fc.constantFrom(...pieces) }), fc.string({ unit: 'binary' }));

test('Clod in each of its forms', () => {
  const settings = parseClod(
    `-- note\r\na.b "x\\"\\195\\169"\nc = 'y' -- why\nd = true\nl["*"] "1"\nl["*"] = [[2]]\ne("z")\n`,
    'f',
  );
  assert.deepEqual(Object.fromEntries(settings), {
    'a.b': 'x"é',
    c: 'y',
    d: 'true',
    'l.i_1': '1',
    'l.i_2': '2',
    e: 'z',
  });
  assert.deepEqual(listOf(settings, 'l'), ['1', '2']);
  assert.throws(() => parseClod('a "b"\nname “c”', 'f'), { message: /^f:2:6: .*straight quotes/ });
});

test('any value survives being written as Clod and read again', () => {
  const survives = fc.property(
    madeOf('"\\\n\0]1é'),
    (value) => parseClod(formatClod(new Map([['key', value]])), 'f').get('key') === value,
  );
  fc.assert(survives, SEEDED);
});

test('any text is Clod or a located error', () => {
  const located = fc.property(
    madeOf(['a', '.', ' ', '"', "'", '\\', '\n', '--', '[[', ']]', '["*"]', '=', '(', '1']),
    (text) => {
      try {
        return parseClod(text, 'f') instanceof Map;
      } catch (error) {
        return error instanceof LaceError && error.line >= 1;
      }
    },
  );
  fc.assert(located, SEEDED);
});

test('any words reach the server as they were, and any line splits', () => {
  const word = madeOf('a "\'\\$;\n*');
  fc.assert(
    fc.property(fc.array(word), (words) =>
      assert.deepEqual(splitCommand(commandLine(words)), words),
    ),
    SEEDED,
  );
  fc.assert(
    fc.property(word, (line) => splitCommand(line).join('').length <= line.length),
    SEEDED,
  );
  assert.deepEqual(splitCommand(`a  "b c" d\\ e 'open`), ['a', 'b c', 'd e', 'open']);
});

test('no repository name leaves the root', () => {
  const stays = fc.property(
    madeOf(['.', '..', '/', ' ', 'a', '.git']),
    (name) => !/(^|\/)\.|^\//.test(cleanName(name)),
  );
  fc.assert(stays, SEEDED);
});
