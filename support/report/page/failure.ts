// A failure as the verdict tells it: who, where, the rule, any chain, and the claims that it breaks.
import type { Fault } from '../../claims/reasons';
import { faultsOf, isSameLeak, messageOf, type Failure } from '../failures';
import { html, type Html } from '../text';
import { listed } from './frame';
import { scenarioLink, type Links } from './links';

export function failureItem(failure: Failure, index: number, links: Links): Html {
  const [first] = failure;
  const faults = faultsOf(first.step).filter(
    (fault, at, all) => !all.slice(0, at).some((told) => isSameLeak(fault, told)),
  );
  const isBroken = first.scenario.state === 'broken';
  const claims = failure.map((one) => scenarioLink(one, `“${one.step.text.replace(/:$/, ' …')}”`));
  return html`<li id="failure${index + 1}">
    ${faults.map((fault) => faultWords(fault, links))}
    ${faults.length === 0 && html`<pre class="error">${messageOf(first.step)}</pre>`}
    <p class="faint">
      ${isBroken ? 'So this is neither proved nor disproved:' : 'This goes against'}
      ${listed(claims)}. ${links.toLogs(first)}
    </p>
  </li>`;
}

function faultWords({ words, chain, details }: Fault, links: Links): Html {
  const steps = chain.map(
    (step) =>
      html`<li>
        ${links.names(step.words)}<small><code>${step.rule}</code></small>
      </li>`,
  );
  return html`<p><b>${links.names(words)}</b></p>
    ${
      steps.length > 0 &&
      html`<ol>
        ${steps}
      </ol>`
    }
    ${details.map((line) => html`<p class="why">${links.names(line)}</p>`)}`;
}
