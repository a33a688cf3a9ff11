// Finds steps and scenarios that Gherkin took for prose, and leaves honest prose alone.
import { distance } from 'fastest-levenshtein';
import { isDefined } from './define';
import { tidyStep } from './phrases';

const STEP_WORDS = ['Given', 'When', 'Then', 'And', 'But'];
const HEADING_WORDS = ['Scenario', 'Example', 'Background'];
/** One letter from a keyword, and more likely to be meant. */
const ENGLISH = /^(the[my]?|than|thin|ten|any?|end|add|put|cut|out|bu[gsy]|bit|give[rs]?)$/i;
/** "Nobody can log in" has the shape of a step, but names no person. */
const NO_NAME =
  /^([A-Z]|((any|every|no|some)(one|body)|they|you|we|he|she|it|who|one|people|users|others)\b)/;
const ENDS_SENTENCE = /[.!?]["'`*)]*$/;

/** `lines` is a description. In a scenario's or a background's, the next thing would be a step. */
export function lostStep(
  lines: string[],
  isAboveSteps: boolean,
): { index: number; problem: string } | undefined {
  const plain = withoutFences(lines).map(tidyStep);
  for (const [index, line] of plain.entries()) {
    const above = plain[index - 1] ?? '';
    const headingAt = plain.slice(0, index).findLastIndex(Boolean);
    const heading = headingIn(plain[headingAt] ?? '');
    const end = plain.indexOf('', index);
    const closes = plain
      .slice(index, end < 0 ? undefined : end)
      .some((one) => ENDS_SENTENCE.test(one));
    const continues = above !== '' && !heading && !ENDS_SENTENCE.test(above);
    if (!line || ENDS_SENTENCE.test(line) || /[,;]$/.test(line) || (continues && closes)) continue;

    const [keyword, rest] = split(line);
    const expectsStep = isAboveSteps || heading !== undefined;
    const isLost = keyword
      ? isOurs(rest) || (!closes && (expectsStep ? !continues : isSequence(line, plain[index + 1])))
      : expectsStep && isOurs(line.replace(/^[-*•] ?/, ''));
    if (!isLost) continue;

    if (heading && !isAboveSteps)
      return {
        index: headingAt,
        problem: `Gherkin reads "${plain[headingAt]}" and the steps below it as prose, so they would never be tried. Begin the line with "${heading}:", spelt just so.`,
      };
    const cure = isAboveSteps
      ? `Begin it with ${keyword ? `"${keyword}"` : 'Given, When or Then'} and a space, spelt just so`
      : 'Put a line "Scenario: ..." above it';
    return {
      index,
      problem: `Gherkin reads "${line}" as prose, so it would never be tried. ${cure}. If it is prose, end it with a full stop.`,
    };
  }
  return undefined;
}

/** Steps that are quoted in a Markdown code block are meant for the reader. */
function withoutFences(lines: string[]): string[] {
  let isInside = false;
  return lines.map((line) => {
    const isFence = /^\s*(```|~~~)/.test(line);
    if (isFence) isInside = !isInside;
    return isInside || isFence ? '' : line;
  });
}

/** The keyword that a line seems to begin with, and what follows it. */
function split(line: string): [keyword: string | undefined, rest: string] {
  const joined = STEP_WORDS.find(
    (word) => line.startsWith(word) && isOurs(line.slice(word.length)),
  );
  if (joined) return [joined, line.slice(joined.length)];
  const [, first = '', rest = ''] = /^([A-Za-z]+)(?:[:,] ?| )(.*)/.exec(line) ?? [];
  return [
    ENGLISH.test(first) && !isOurs(rest) ? undefined : nearestWord(first, STEP_WORDS, 1),
    rest,
  ];
}

const isOurs = (text: string): boolean => !NO_NAME.test(text) && isDefined(text);

function headingIn(line: string): string | undefined {
  return ENDS_SENTENCE.test(line)
    ? undefined
    : nearestWord(/[A-Za-z]+/.exec(line)?.[0] ?? '', HEADING_WORDS, 2);
}

function isSequence(line: string, next = ''): boolean {
  return (
    [line, next].every((one) => /^(Given|When|Then|And|But) /.test(one)) &&
    /^(Given|Then)/m.test(`${line}\n${next}`)
  );
}

/** Allows for letter case, for letters in the wrong order, and for so many wrong ones. */
function nearestWord(typed: string, words: string[], wrong: number): string | undefined {
  const letters = (word: string): string => [...word.toLowerCase()].sort().join('');
  const apart = (word: string): number =>
    letters(word) === letters(typed) ? 0 : distance(word.toLowerCase(), typed.toLowerCase());
  return words.filter((word) => apart(word) <= wrong).sort((a, b) => apart(a) - apart(b))[0];
}
