// A feature as a document: its prose, its rules as headings, and its scenarios as examples.
import { scenariosIn, type Feature, type Scenario, type Section, type State } from '../results';
import { html, Html } from '../text';
import { tally, toneOf } from '../verdict';
import { prose } from './prose';
import { stepList } from './steps';

const STATES: Record<State, string> = {
  proved: 'proved',
  wrong: 'failed',
  broken: 'no verdict',
  skipped: 'not tried',
  unselected: 'not tried',
};

export const titleOf = ({ uri, sections }: Feature): string => sections[0].name || uri;

export const anchorOf = ({ uri }: Feature, scenario?: Scenario): string =>
  encodeURIComponent(uri).replaceAll('%', '~') + (scenario ? `:${scenario.line}` : '');

export function tallyTag(feature: Feature): Html {
  const scenarios = scenariosIn([feature]);
  return html`<span class="tag ${toneOf(scenarios)}">${tally(scenarios)}</span>`;
}

export const stateTag = (scenario: Scenario): Html =>
  html`<span class="tag ${toneOf([scenario])}">${STATES[scenario.state]}</span>`;

export function featureDocument(feature: Feature): Html {
  const [own, ...rules] = feature.sections;
  return html`<article id="${anchorOf(feature)}">
    <h2>${titleOf(feature)}</h2>
    <p class="source">${feature.uri} ${tallyTag(feature)}</p>
    ${section(feature, own, 3)}
    ${rules.map(
      (rule) =>
        html`<h3 class="rule">${rule.name || 'A rule'}</h3>
          ${section(feature, rule, 4)}`,
    )}
  </article>`;
}

function section(
  feature: Feature,
  { prose: text, background, scenarios }: Section,
  level: number,
): Html {
  return html`${prose(text)}
  ${
    background.length > 0 &&
    html`<div class="background">
      <p class="source">Before each example</p>
      ${stepList(background, false)}
    </div>`
  }
  ${scenarios.map((scenario) => example(feature, scenario, level))}`;
}

function example(feature: Feature, scenario: Scenario, level: number): Html {
  const { name, state, reason, steps } = scenario;
  // A background's step is repeated only where it has something to show.
  const shown = steps.filter(
    ({ origin, error, cells }) => origin !== 'background' || error || cells,
  );
  const why = state === 'unselected' ? 'this run did not select it' : reason;
  return html`<section class="example ${toneOf([scenario])}" id="${anchorOf(feature, scenario)}">
    ${new Html(`<h${level}>`)}${name} ${stateTag(scenario)}${new Html(`</h${level}>`)}
    ${why && html`<p class="source">Not tried: ${why}.</p>`} ${prose(scenario.prose)}
    ${stepList(shown)}
  </section>`;
}
