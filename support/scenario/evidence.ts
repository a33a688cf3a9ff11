import type { WebResponse } from '../clients/http';
import { Broken } from '../errors';
import type { Attempt } from './attempt';

const CURES = {
  attempt: 'Put a step like "When ann attempts to ..." right before this one.',
  request: 'Put a step like "When anonymous attempts request GET /" right before this one.',
};

type Seen =
  { attempt: Attempt; request?: undefined } | { request: WebResponse; attempt?: undefined };

/** The latest attempt or request. It must be examined, and nothing older may be. */
export class Evidence {
  private latest?: Seen;
  private what = '';
  isExamined = true;
  private isStale = false;

  keep(what: string, seen: Seen): void {
    Object.assign(this, { what, latest: seen, isExamined: false, isStale: false });
  }

  examine<Kind extends keyof Seen>(kind: Kind): NonNullable<Seen[Kind]> {
    const found = this.latest?.[kind];
    if (!this.latest) throw new Broken(`No ${kind} has been made yet. ${CURES[kind]}`);
    if (!found || this.isStale)
      throw new Broken(
        `The scenario has moved on since any ${kind}, so this step would check old evidence. ${CURES[kind]}`,
      );
    this.isExamined = true;
    return found;
  }

  /** The scene has changed. What has had its check is now out of date. */
  expire(): void {
    this.isStale ||= this.isExamined;
  }

  checkExamined(): void {
    if (this.isExamined) return;
    throw new Broken(
      `${this.what}, but no step examined the result. Follow it with a step such as "Then the attempt is refused".`,
    );
  }
}
