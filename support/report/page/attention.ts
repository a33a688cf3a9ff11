// What is not simply proved: failures, doubts, and what was not tried.
import { groupBy } from '../../../lib/model/lists';
import {
  failuresIn,
  scenariosIn,
  titleOf,
  type Feature,
  type Results,
  type Scenario,
} from '../results';
import { html, type Html } from '../text';
import { isDoubt, plural } from '../verdict';
import { anchorOf, example, stateTag } from './feature';
import { bullets, part } from './frame';
import { logLinks } from './log-links';
import { stepList } from './steps';

/** A longer list is folded. */
const MOST_SHOWN = 8;

const withFeatures = (features: Feature[]): [Feature, Scenario][] =>
  features.flatMap((feature) =>
    scenariosIn([feature]).map((one): [Feature, Scenario] => [feature, one]),
  );

const link = (feature: Feature, scenario: Scenario): Html =>
  html`<a href="#${anchorOf(feature, scenario)}">${titleOf(feature)}: ${scenario.name}</a>`;

export function failures({ features, problems }: Results, logs: string[]): Html | false {
  const items = failuresIn(features).map(([feature, scenario]) => {
    const failed = scenario.steps.filter(({ error }) => error);
    return html`<div class="example failed">
      <h3>${link(feature, scenario)} ${stateTag(scenario)}</h3>
      ${scenario.state === 'broken' && html`<p>The test itself could not be carried out, so this is neither proved nor disproved.</p>`}
      ${stepList(failed)}
      <p class="faint">${feature.uri}:${failed[0]?.line} ${logLinks(logs)}</p>
    </div>`;
  });
  const all = [...problems.map((problem) => html`<pre class="error">${problem}</pre>`), ...items];
  return all.length > 0 && part('failures', 'Failures', all);
}

export function doubts({ features }: Results): Html | false {
  const all = withFeatures(features).filter(([, scenario]) => isDoubt(scenario));
  return (
    all.length > 0 &&
    part('doubts', 'To look at', [
      html`<p class="faint">
        Each of these was found to be so, and may be a mistake. They are no part of the policy.
      </p>`,
      all.map(([feature, scenario]) => example(feature, scenario, 3)),
    ])
  );
}

export function notTried({ features, leftOut = [] }: Results): Html | false {
  const skipped = withFeatures(features).filter(([, { reason }]) => reason);
  const unselected = features.flatMap((feature) => {
    const all = scenariosIn([feature]);
    const count = all.filter(({ state }) => state === 'unselected').length;
    const share = count < all.length && `: ${count} of ${plural(all.length, 'scenario')}`;
    return count > 0 ? html`<a href="#${anchorOf(feature)}">${titleOf(feature)}</a>${share}` : [];
  });
  const lists: [string, Html[]][] = [
    [
      'Features that this run did not read',
      leftOut.map(({ uri, title }) => html`${title} <span class="faint">${uri}</span>`),
    ],
    ['Features that this run did not select, or not in full', unselected],
    ...groupBy(skipped, ([, { reason }]) => reason).map((all): [string, Html[]] => [
      `Skipped: ${all[0][1].reason}`,
      all.map(([feature, scenario]) => {
        const step = scenario.steps.find(({ status }) => status !== 'passed');
        return html`${link(feature, scenario)}${step && html`, from the step “${step.text}” on`}`;
      }),
    ]),
  ];
  const folds = lists
    .filter(([, items]) => items.length > 0)
    .map(
      ([title, items]) =>
        html`<details ${items.length <= MOST_SHOWN && 'open'}>
          <summary>${title} (${items.length})</summary>
          ${bullets(items)}
        </details>`,
    );
  return folds.length > 0 && part('untried', 'Not tried', folds);
}
