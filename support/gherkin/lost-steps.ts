// Finds steps and scenarios that Gherkin took for prose, and leaves honest prose alone.
import { distance } from 'fastest-levenshtein';
import { isDefined } from './define';
import { tidyStep } from './phrases';

const STEP_WORDS = ['Given', 'When', 'Then', 'And', 'But'];
const HEADING_WORDS = ['Scenario', 'Example', 'Background'];
/**
 * Ordinary words that differ from a keyword by one letter, and so are not taken for a misspelt one.
 */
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
  const above = (index: number): number => plain.slice(0, index).findLastIndex(Boolean);
  const headingAbove = (index: number): string | undefined =>
    nearestWord(/[A-Za-z]+/.exec(plain[above(index)] ?? '')?.[0] ?? '', HEADING_WORDS, 2);
  const index = plain.findIndex((_, at) =>
    isStep(plain, at, isAboveSteps, headingAbove(at) !== undefined),
  );
  if (index < 0) return undefined;

  const heading = !isAboveSteps && headingAbove(index);
  if (heading)
    return {
      index: above(index),
      problem: `Gherkin reads "${plain[above(index)]}" and the steps below it as prose, so they would never be tried. Begin the line with "${heading}:", spelt just so.`,
    };
  const [keyword] = split(plain[index] ?? '');
  const cure = isAboveSteps
    ? `Begin it with ${keyword ? `"${keyword}"` : 'Given, When or Then'} and a space, spelt just so`
    : 'Put a line "Scenario: ..." above it';
  return {
    index,
    problem: `Gherkin reads "${plain[index]}" as prose, so it would never be tried. ${cure}. If it is prose, make it a sentence with a full stop.`,
  };
}

function isStep(
  lines: string[],
  at: number,
  isAboveSteps: boolean,
  isBelowHeading: boolean,
): boolean {
  const [above = '', line = '', below = ''] = [lines[at - 1], lines[at], lines[at + 1]];
  const end = lines.indexOf('', at);
  const closes = lines.slice(at, end < 0 ? undefined : end).some((one) => ENDS_SENTENCE.test(one));
  const continues = above !== '' && !isBelowHeading && !ENDS_SENTENCE.test(above);
  if (/[,;]$/.test(line) || (continues && closes)) return false;

  const isExpected = isAboveSteps || isBelowHeading;
  const [keyword, rest] = split(line);
  if (ENDS_SENTENCE.test(line))
    return isExpected && keyword !== undefined && isOurs(rest.slice(0, -1));
  if (!keyword) {
    // A list in prose may well say what somebody can do, but does not set a scene.
    const isListed = line.startsWith('* ') && !/ can/.test(line);
    return (isExpected || isListed) && isOurs(line.replace(/^[-*•] ?/, ''));
  }
  // A project's own step is not known here, so only its position can show that the line is a step.
  return isOurs(rest) || (!closes && (isExpected ? !continues : isSequence(line, below)));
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

function isSequence(line: string, next: string): boolean {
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
