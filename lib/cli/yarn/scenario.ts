// One scenario's steps as Gherkin, in the order in which yarn runs them.
import { tidyStep } from '../../../support/gherkin/phrases';
import type { Keyword } from '../../../support/shell/implementations';
import type { Step } from './read';

export interface Line extends Step {
  /** The prose before it. */
  comments: string[];
}

export interface Written {
  lines: string[];
  /** Those that are left to the package. */
  steps: Step[];
  /** FINALLY steps that nothing will do. */
  lost: Step[];
}

/** Gives a step's text for the feature, if it is to be a shell step. */
export type ShellText = (step: Step) => string | undefined;

const WORDS = { ASSUMING: 'Given', GIVEN: 'Given', WHEN: 'When', THEN: 'Then', FINALLY: 'And' };
const ORDER: Partial<Record<Keyword, number>> = { ASSUMING: -1, FINALLY: 1 };
export const REMOVAL = /^remove (?:user|group|repository) (\S+) on server$/;

export function writeSteps(body: Line[], claim: ShellText = () => undefined): Written {
  const written: Written = { lines: [], steps: [], lost: [] };
  const inOrder = body.toSorted((a, b) => (ORDER[a.keyword] ?? 0) - (ORDER[b.keyword] ?? 0));
  let previous: string | undefined;
  for (const step of inOrder) {
    written.lines.push(...step.comments.map((line) => `# ${line}`));
    const text = tidyStep(step.text);
    const removed = step.keyword === 'FINALLY' ? REMOVAL.exec(text)?.[1] : undefined;
    // The package removes what its own steps made, but knows nothing of what a shell step made.
    if (removed && written.steps.some((own) => made(own, removed))) continue;
    const inShell = claim(step);
    if (step.keyword === 'FINALLY' && !inShell) {
      if (removed) continue;
      written.lost.push({ ...step, text });
      written.lines.push(`# FINALLY ${text}`);
      continue;
    }
    if (!inShell) written.steps.push({ ...step, text });
    const word = WORDS[step.keyword];
    written.lines.push(`${step.isAnd && word === previous ? 'And' : word} ${inShell ?? text}`);
    previous = word;
  }
  return written;
}

function made({ text }: Step, name: string): boolean {
  return /^an? (user|group|repository) |\bcreates? /.test(text) && text.split(' ').includes(name);
}
