// What the suite reads in a site's rules. That may choose what to try, or stop a step that cannot be
// trusted. It never passes one.
import type { Facts } from '../../lib/gitano/lace';

/** A request, in Gitano's terms, which cover Gitolite's. The public is `anonymous`. */
export type Question = Facts & {
  user: string;
  operation: string;
  repository: string;
  ref?: string;
};

/** What a scenario has set up that the rules can see. It is plain data. */
export interface Circumstances {
  /** A member is a user or a group. */
  memberships: [group: string, member: string][];
  /** Of the repository in question. */
  settings: [key: string, value: string][];
  ownRules: [path: string, text: string][];
  creator?: string;
}

export interface Prediction {
  /** Two questions get the same verdict from the server if they get the same one here. */
  verdict: string;
  /** Such as `allowed by rules/core.lace:12`. */
  reason: string;
}

/** What the rules single out, and so what a "can't" must try. */
export interface Named {
  paths: string[];
  refs: string[];
  /** Keys of a repository's settings. */
  settings: string[];
  /** Kinds of object, such as `blob`. */
  objects: string[];
  /** Whatever they look at in a push, by Gitano's names for it, such as `newtype` or `treediff/deleted`. */
  lookedAt: string[];
}

export interface SiteRules {
  /** Whether a repository's own settings and rules count. Reading them costs a trip to the server. */
  readonly usesSettings: boolean;
  readonly usesOwnRules: boolean;
  /** Those that the rules list, which the administrator may be unable to see. */
  readonly repositories: string[];
  predict(question: Question, circumstances: Circumstances): Prediction;
  /** What the rules ask of one ref of a push, beyond its name. `from` and `to` are in `directory`. */
  refFacts(
    directory: string,
    update: { ref: string; from: string; to: string },
    circumstances: Circumstances,
  ): Promise<Facts & { operation: string }>;
  named(question: Question, circumstances: Circumstances): Named;
}
