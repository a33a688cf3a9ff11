// A feature as a document: its prose, its rules as headings, and its scenarios as examples.
import {
  scenariosIn,
  titleOf,
  type Feature,
  type Placed,
  type Scenario,
  type Section,
  type State,
} from '../results';
import { html, Html } from '../text';
import { isDoubt, tally, toneOf } from '../verdict';
import { anchorOf, scenarioAnchor, type Links } from './links';
import { prose } from './prose';
import { briefly, isPolicyTable, stepList } from './steps';

/** More scenarios that are proved go in one fold. */
const MOST_LISTED = 100;
const STATES: Record<State, string> = {
  proved: 'proved',
  wrong: 'failed',
  broken: 'could not be proved',
  skipped: 'not tried',
  unselected: 'not tried',
};

export interface Manner {
  links: Links;
  namesPolicy: boolean;
  /** What is proved is folded, and has no reasons. */
  isBrief: boolean;
}

export function tallyTag(feature: Feature): Html {
  const scenarios = scenariosIn([feature]);
  return html`<span class="tag ${toneOf(scenarios)}">${tally(scenarios)}</span>`;
}

const stateTag = (scenario: Scenario): Html =>
  html`<span class="tag ${toneOf([scenario])}"
    >${isDoubt(scenario) ? 'to look at' : STATES[scenario.state]}</span
  >`;

export function featureDocument(feature: Feature, manner: Manner): Html {
  const [own, ...rules] = feature.sections;
  return html`<article id="${anchorOf(feature.uri)}">
    <h2>
      ${manner.namesPolicy && html`<small>The ${feature.policy} policy</small> `}${titleOf(feature)}
    </h2>
    <p class="faint">${feature.uri} ${tallyTag(feature)}</p>
    ${section(feature, own, 3, manner)}
    ${rules.map(
      (rule) =>
        html`<h3 class="rule">${rule.name || 'A rule'}</h3>
          ${section(feature, rule, 4, manner)}`,
    )}
  </article>`;
}

function section(
  feature: Feature,
  { prose: text, background, scenarios }: Section,
  level: number,
  manner: Manner,
): Html {
  const shown = scenarios.filter((one) => !isDoubt(one));
  const proved = shown.filter(({ state }) => state === 'proved');
  const folded = new Set(proved.length > MOST_LISTED ? proved : []);
  const document = (scenario: Scenario): Html => example({ feature, scenario }, level, manner);
  return html`${prose(text)}
  ${
    background.length > 0 &&
    html`<details class="example">
      <summary class="faint">What is set up before each scenario</summary>
      ${stepList(background, manner.links, false)}
    </details>`
  }
  ${shown.filter((one) => !folded.has(one)).map(document)}
  ${
    folded.size > 0 &&
    html`<details>
      <summary>${tally([...folded])}</summary>
      ${[...folded].map(document)}
    </details>`
  }`;
}

/** Claims and tables stand open. A story in several acts is folded under its title, unless it failed. */
export function example(placed: Placed, level: number, manner: Manner): Html {
  const { scenario } = placed;
  const isBrief = manner.isBrief && scenario.state === 'proved';
  const { name, state, reason, steps } = scenario;
  const tone = toneOf([scenario]);
  // A background's step is repeated only where it has something to show.
  const shown = steps.filter(
    ({ origin, error, cells }) => origin !== 'background' || error || cells || tone === 'review',
  );
  const isStory =
    shown.some(({ isSetUp, keyword }) => isSetUp || keyword === 'When') &&
    !shown.some(isPolicyTable);
  const isOpen = tone === 'failed' || (!isStory && !isBrief && state !== 'unselected');
  const why = state === 'unselected' ? 'this run did not select it' : reason;
  return html`<details class="example ${tone}" ${isOpen && 'open'}>
    <summary>
      ${new Html(`<h${level}>`)}${name} ${stateTag(scenario)}${new Html(`</h${level}>`)}
    </summary>
    <div id="${scenarioAnchor(placed)}">
      ${why && html`<p class="faint">Not tried: ${why}.</p>`} ${prose(scenario.prose)}
      ${stepList(isBrief ? shown.map(briefly) : shown, manner.links)}
    </div>
  </details>`;
}
