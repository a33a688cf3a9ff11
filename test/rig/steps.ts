// The package's steps in the test's own process, and features as Cucumber parses them.
import { loadSupport } from '@cucumber/cucumber/api';
import { generateMessages } from '@cucumber/gherkin';
import { IdGenerator, SourceMediaType } from '@cucumber/messages';
import { ROOT } from './project';

export const loadSteps = () =>
  loadSupport({
    sources: { paths: [] },
    support: { requirePaths: [`${ROOT}/step-definitions/index.ts`] },
  });

export function parse(text) {
  const messages = generateMessages(
    text,
    'a.feature',
    SourceMediaType.TEXT_X_CUCUMBER_GHERKIN_PLAIN,
    {
      includeGherkinDocument: true,
      includePickles: true,
      newId: IdGenerator.incrementing(),
    },
  );
  if (messages[0].parseError) throw new Error(messages[0].parseError.message);
  return {
    feature: messages[0].gherkinDocument.feature,
    pickles: messages.slice(1).map(({ pickle }) => pickle),
  };
}
