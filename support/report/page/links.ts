// Where the page's links lead: to scenarios, to cases that were tried, to entries, and to the logs.
import { digest } from '../../../lib/system/digest';
import type { TriedCase } from '../../claims/reasons';
import type { Placed } from '../results';
import { html, type Content, type Html } from '../text';
import type { Atlas } from './atlas';

const NAME = /(@?\w(?:[\w@./+-]*\w)?(?:\/\*)?)/;

export const anchorOf = (uri: string, line?: number): string =>
  `s${digest(`${uri}:${line}`).slice(0, 10)}`;

/**
 * The word by which a link finds a scenario in the engineer's log. It is not the anchor itself, as
 * the log highlights each match, and would break the links that hold it.
 */
export const logWord = (anchor: string): string => `id${anchor}`;

export const scenarioAnchor = ({ feature, scenario }: Placed): string =>
  anchorOf(feature.uri, scenario.line);

export const scenarioLink = (placed: Placed, words: Content = placed.scenario.name): Html =>
  html`<a href="#${scenarioAnchor(placed)}">${words}</a>`;

export class Links {
  /** For each form, the first case that was tried. */
  private readonly firstTried = new Map<string | undefined, TriedCase>();

  /** `logs` are paths from the page's folder. `shown` are the cases that the page has. */
  constructor(
    readonly logs: string[],
    shown: TriedCase[],
    private readonly atlas?: Atlas,
  ) {
    for (const one of shown.toReversed())
      if (one.form && !one.isLikeEarlier) this.firstTried.set(one.form, one);
  }

  /** The text, with each name that has an entry as a link to it. */
  names = (text: string): Content =>
    text.split(NAME).map((word) => {
      const id = this.atlas?.entryIds.get(word);
      return id ? html`<a href="#${id}">${word}</a>` : word;
    });

  idOfCase = (one: TriedCase): string | false =>
    this.firstTried.get(one.form) === one && `t${one.form?.slice(0, 10)}`;

  /** To the case that was tried in place of this one. */
  toTried({ form }: TriedCase): Content {
    const tried = this.firstTried.get(form);
    return tried ? html`<a href="#${this.idOfCase(tried)}">${tried.words}</a>` : 'an earlier step';
  }

  /** To the engineer's logs, or to one scenario in them. */
  toLogs = (placed?: Placed): Html[] =>
    this.logs.map((path, index) => {
      const url = path.split('/').map(encodeURIComponent).join('/');
      return html`<a
        class="log"
        href="${url}${placed && `?query=${logWord(scenarioAnchor(placed))}`}"
        >Engineer's log${this.logs.length > 1 && ` ${index + 1}`}</a
      > `;
    });
}
