import { checkEncoding } from './encoding';
import { collecting, LaceError } from './error';
import { OPERATORS, readOperator } from './operators';
import { didYouMean } from '../../model/suggest';
import type { Condition, Match, Statement, Test } from './syntax';
import { splitWords, type Word } from './words';

export interface Parsed {
  statements: Statement[];
  errors: LaceError[];
  /** Names whose definition has an error, so that their uses need none of their own. */
  brokenNames: string[];
}

export const DEFAULT_REASON = 'Default behaviour';
const COMMANDS = ['allow', 'deny', 'define', 'def', 'include', 'default'];
const NO_STATEMENT = /^[ \t]*(#|\/\/|--|$)/;

/** Reads one file, going on past each bad line. Includes and names are left unresolved. */
export function parse(source: string, file: string): Parsed {
  const parsed: Parsed = { statements: [], errors: [], brokenNames: [] };
  collecting(parsed.errors, () => {
    checkEncoding(source, file);
    collecting(parsed.errors, () => checkLineEnds(source, file));
    source.split(/\r\n?|\n/).forEach((text, index) => {
      if (NO_STATEMENT.test(text)) return;
      const words = collecting(parsed.errors, () => splitWords(text, file, index + 1)) ?? [];
      const [command, name] = words;
      if (!command) return;
      const statement = collecting(parsed.errors, () => readStatement(command, words, text));
      if (statement) parsed.statements.push(statement);
      else if (name && command.text.startsWith('def')) parsed.brokenNames.push(name.text);
    });
  });
  return parsed;
}

function checkLineEnds(source: string, file: string): void {
  source.split('\n').forEach((text, index) => {
    const column = text.indexOf('\r') + 1;
    if (column === 0 || (NO_STATEMENT.test(text) && column === text.length)) return;
    throw new LaceError(
      { file, line: index + 1, column },
      'Lace cannot read CRLF line ends (a carriage return); save the file with LF line ends, or run dos2unix on it',
    );
  });
}

function readStatement(command: Word, words: Word[], text: string): Statement {
  const { file, line, column } = command;
  const common = { file, line, column, words, text: text.trim() };
  const [, first, ...rest] = words;
  switch (command.inner ? '' : command.text) {
    case 'allow':
    case 'deny': {
      const reason = plain(first, command, 'a reason');
      const effect = command.text === 'allow' ? 'allow' : 'deny';
      return { ...common, kind: 'verdict', effect, reason, conditions: rest.map(readCondition) };
    }
    case 'default': {
      const effect = plain(first, command, 'allow or deny');
      if (effect !== 'allow' && effect !== 'deny') {
        throw new LaceError(first ?? command, `the default must be allow or deny, not ${effect}`);
      }
      if (rest[1]) throw extraWord(rest[1], 'a default takes one quoted reason and no conditions');
      const reason = rest[0]?.text ?? DEFAULT_REASON;
      return { ...common, kind: 'default', effect, reason, conditions: [] };
    }
    case 'def':
    case 'define': {
      const name = plain(first, command, 'a name');
      if (name === '' || name.startsWith('!')) {
        throw new LaceError(first ?? command, 'a name cannot be empty or start with !');
      }
      return { ...common, kind: 'define', name, test: readTest(rest, command) };
    }
    case 'include': {
      const name = plain(first, command, 'the name of a ruleset');
      return { ...common, kind: 'include', name, conditions: rest.map(readCondition), body: [] };
    }
    default: {
      const hint = didYouMean(command.raw, COMMANDS);
      throw new LaceError(command, `unknown command ${command.raw}${hint}`);
    }
  }
}

function readCondition(word: Word): Condition {
  const negated = word.text.startsWith('!');
  const name = word.text.slice(negated ? 1 : 0);
  if (/^(#|--|\/\/)$/.test(word.raw)) throw extraWord(word, '');
  if (!word.inner) return { word, negated, subject: name };
  if (name !== '') throw new LaceError(word, `put a space between ${name} and the bracket`);
  return { word, negated, subject: readTest(word.inner, word) };
}

function readTest(words: Word[], owner: Word): Test {
  const [head, ...rest] = words;
  if (!head || head.inner) {
    throw new LaceError(head ?? owner, 'expected KEY OPERATOR VALUE, anyof or allof');
  }
  if (head.text !== 'anyof' && head.text !== 'allof') return readMatch(head, rest);
  if (rest.length < 2) throw new LaceError(head, `${head.text} needs two or more conditions`);
  return { kind: head.text, conditions: rest.map(readCondition) };
}

function readMatch(key: Word, rest: Word[]): Match {
  const [second, third, extra] = rest;
  const bracket = rest.find((word) => word.inner);
  if (bracket) throw new LaceError(bracket, 'a bracket cannot stand in a match; quote the value');
  if (!second) throw new LaceError(key, `${key.text} needs an operator and a value`);
  const operator = readOperator(second.text);
  if (third) {
    if (!operator) {
      const hint = didYouMean(key.text, ['anyof', 'allof']) || didYouMean(second.text, OPERATORS);
      throw new LaceError(second, `unknown operator ${second.raw}${hint}`);
    }
    if (extra) throw extraWord(extra, 'quote a value that has spaces');
    const words = { key, operator: second, value: third };
    return { kind: 'match', key: key.text, ...operator, value: third.text, words };
  }
  if (operator) throw new LaceError(second, `${second.text} needs a value`);
  const isPattern = second.text.startsWith('~');
  return {
    kind: 'match',
    key: key.text,
    comparison: isPattern ? 'pattern' : 'exact',
    inverted: false,
    value: second.text.slice(isPattern ? 1 : 0),
    words: { key, value: second },
  };
}

function plain(word: Word | undefined, command: Word, wanted: string): string {
  if (!word || word.inner) throw new LaceError(word ?? command, `${command.text} needs ${wanted}`);
  return word.text;
}

function extraWord(word: Word, cure: string): LaceError {
  const isComment = /^(#|--|\/\/)/.test(word.raw);
  const advice = isComment ? 'a comment needs a line of its own' : cure;
  return new LaceError(word, `unexpected ${word.raw}; ${advice}`);
}
