// Turns Cucumber's messages into results.
import { createHash } from 'node:crypto';
import type * as messages from '@cucumber/messages';
import { Query } from '@cucumber/query';
import { NO_RETRY } from '../gherkin/retries';
import { policyOf } from '../run/selection';
import type { Feature, Scenario, Section } from './results';
import { scenarioOf, writtenStep } from './scenario-result';

export class Recording {
  readonly query = new Query();
  /** The scenarios that the run is to try. */
  readonly selected = new Set<messages.Pickle>();
  private readonly sources = new Map<string | undefined, string>();
  private readonly documents: messages.GherkinDocument[] = [];
  /** By pickle. A failure is never retried away, so only the first attempt counts. */
  private readonly attempts = new Map<string | undefined, messages.TestCaseStarted>();
  private wasRetried = false;

  add(envelope: messages.Envelope): void {
    // A copy, as the engineer's log gets a line added to each description.
    const copy = envelope.gherkinDocument ? structuredClone(envelope) : envelope;
    this.query.update(copy);
    const { source, gherkinDocument, testCaseStarted } = copy;
    if (source) this.sources.set(source.uri, source.data);
    if (gherkinDocument) this.documents.push(gherkinDocument);
    if (testCaseStarted?.attempt) this.wasRetried = true;
    else if (testCaseStarted)
      this.attempts.set(this.query.findPickleBy(testCaseStarted)?.id, testCaseStarted);
  }

  scenario(pickle: messages.Pickle): Scenario {
    return scenarioOf(this.query, pickle, this.attempts.get(pickle.id), this.selected.has(pickle));
  }

  /** With `only`, what belongs to other policies is left out. */
  features(only?: string): Feature[] {
    const pickles = new Map<string | undefined, messages.Pickle[]>();
    for (const pickle of this.query.findAllPickles()) {
      const [id] = pickle.astNodeIds;
      if (!only || policyOf(pickle.tags) === only)
        pickles.set(id, [...(pickles.get(id) ?? []), pickle]);
    }
    const section = ({
      name,
      description,
      children,
    }: messages.Feature | messages.Rule): Section => ({
      name,
      prose: description,
      background: children.flatMap(({ background }) => background?.steps.map(writtenStep) ?? []),
      scenarios: children
        .flatMap(({ scenario }) => pickles.get(scenario?.id) ?? [])
        .map((pickle) => this.scenario(pickle))
        .sort((a, b) => a.line - b.line),
    });
    return this.documents.flatMap(({ uri = '', feature }): Feature[] => {
      if (!feature) return [];
      const rules = feature.children.flatMap(({ rule }) => rule ?? []);
      const sections: Feature['sections'] = [section(feature), ...rules.map(section)];
      const policy = policyOf(feature.tags);
      if (only && policy !== only && sections.every(({ scenarios }) => scenarios.length === 0))
        return [];
      const text = this.sources.get(uri)?.replaceAll('\r', '') ?? '';
      const digest = createHash('sha1').update(text).digest('hex');
      return [{ uri, digest, policy: only ?? policy, sections }];
    });
  }

  /** What went wrong outside any scenario. */
  problems(): string[] {
    const errors = [
      ...this.query.findAllTestRunHookFinished().map(({ result }) => result.exception),
      this.query.findTestRunFinished()?.exception,
    ];
    return [
      ...errors.flatMap((error) => (error ? `Outside the scenarios: ${error.message}` : [])),
      ...(this.wasRetried ? [NO_RETRY] : []),
    ];
  }
}
