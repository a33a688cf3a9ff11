// Lets feature files be saved and typed as people really do.
import { existsSync, readFileSync } from 'node:fs';
import type { CoordinatorContext } from '@cucumber/cucumber/api';
import { abandon } from '../run/abandon';

const UNREADABLE: [sign: RegExp, problem: string][] = [
  [/\0/, 'looks like UTF-16, which Cucumber cannot read. Save it as UTF-8.'],
  [/\r[^\r\n]/, 'ends its lines with a bare carriage return. Save it with LF or CRLF line ends.'],
  [
    /^\s*(Given|When|Then|And|But)\u00a0/m,
    'has a no-break space after a keyword, which hides the step. Type a plain space.',
  ],
];

export function checkFeatureFiles({ on, transform }: CoordinatorContext<unknown>): void {
  on('paths:resolve', ({ unexpandedSourcePaths, sourcePaths }) => {
    // Cucumber passes over a path that matches nothing.
    for (const path of unexpandedSourcePaths.map((given) => given.replace(/(:\d+)+$/, ''))) {
      if (!/[*?{[]/.test(path) && !existsSync(path))
        abandon(`There is no feature file ${path}. Correct the path.`);
    }
    for (const path of sourcePaths) {
      if (!/\.feature(\.md)?$/.test(path))
        abandon(`${path} is not named as a feature. End its name with .feature, in lower case.`);
      const text = readFileSync(path, 'utf8');
      const problem = UNREADABLE.find(([sign]) => sign.test(text))?.[1];
      if (problem) abandon(`${path} ${problem}`);
    }
  });
  transform('pickles:filter', (pickles) => {
    for (const { pickle } of pickles) {
      if (pickle.steps.length === 0)
        abandon(
          `"${pickle.name}" in ${pickle.uri} has no steps, so it would pass unseen. Begin each with Given, When, Then or And, spelt just so.`,
        );
      for (const step of pickle.steps) {
        if (step.text.includes('\uFFFD'))
          abandon(
            `${pickle.uri} is not UTF-8, so the step "${step.text}" cannot be read. Save it as UTF-8.`,
          );
        step.text = tidyStep(step.text);
      }
    }
    return pickles;
  });
}

/** Undoes what word processors do to a step. Text in straight quotes is left as it is. */
export function tidyStep(text: string): string {
  const tidy = (part: string): string => part.replace(/[‘’]/g, "'").replace(/\s+/g, ' ');
  const quoted = text.includes('"') ? text : text.replace(/[“”]/g, '"');
  return quoted
    .split(/(".*")/)
    .map((part, index) => (index % 2 ? part : tidy(part)))
    .join('')
    .trim();
}
