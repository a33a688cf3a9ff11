// What a run found, as plain data. The terminal, the page and the summary are all made from it.

import type { Reasons } from '../claims/reasons';
import type { Directory } from './directory';

export interface Results {
  version: 1;
  site: Site;
  /** When the run began, in ISO 8601. */
  began: string;
  /** What went wrong outside any scenario. */
  problems: string[];
  features: Feature[];
  leftOut?: LeftOut[];
  /** The page may be published, so it keeps the site's real people to itself. */
  hidesPeople?: boolean;
  directory?: Directory;
}

export interface Site {
  /** For the page's heading. */
  name: string;
  isLive: boolean;
  isReadOnly?: boolean;
  /** What gave the verdicts. */
  server: string;
  rules: string;
  /** Doors that were not tried. */
  unchecked: string[];
  /** What a sandbox left out or assumed. */
  warnings?: string[];
}

/** A feature of the project that the run did not read. */
export interface LeftOut {
  uri: string;
  title: string;
}

export interface Feature {
  uri: string;
  /** Of its file, so that the results of different texts are never joined. */
  digest: string;
  policy: string;
  /** The feature's own part comes first, and then one for each rule. */
  sections: [Section, ...Section[]];
}

export interface Section {
  name: string;
  prose: string;
  background: Step[];
  scenarios: Scenario[];
}

/** `wrong` is a verdict against the claim, and `broken` is no verdict. */
export type State = 'wrong' | 'broken' | 'proved' | 'skipped' | 'unselected';

export interface Scenario {
  name: string;
  line: number;
  prose: string;
  state: State;
  /** It is tagged @review: it shows something doubtful, and is no part of the policy. */
  isReview?: boolean;
  /** Why it was not tried. */
  reason?: string;
  /** A hook is among them only if it failed. */
  steps: Step[];
}

export interface Step extends Reasons {
  keyword: string;
  text: string;
  line: number;
  table?: string[][];
  docString?: string;
  /** Cucumber's, in lower case. */
  status: string;
  /** A Given, or a step that continues one. */
  isSetUp?: boolean;
  origin?: 'background' | 'hook';
  error?: { type: string; message: string };
  notes?: string[];
}

export const hasFailed = ({ state }: Scenario): boolean => state === 'wrong' || state === 'broken';

export const titleOf = ({ uri, sections }: Feature): string => sections[0].name || uri;

export const scenariosIn = (features: Feature[]): Scenario[] =>
  features.flatMap(({ sections }) => sections.flatMap(({ scenarios }) => scenarios));

/** A scenario, with the feature that it is in. */
export interface Placed {
  feature: Feature;
  scenario: Scenario;
}

export const placedIn = (features: Feature[]): Placed[] =>
  features.flatMap((feature) => scenariosIn([feature]).map((scenario) => ({ feature, scenario })));
