// What a scenario's actions keep from one step to the next.

import type { WebResponse } from '../clients/http';
import type { Objects } from '../clients/objects';
import type { Advertised, ObjectFormat } from '../clients/refs';
import type { Rights } from '../clients/server';

export class Memory {
  /** The step in hand is a Given. */
  isGiven = false;
  /** Each person's latest commit. */
  readonly latestCommits = new Map<string, string>();
  /** Where commits are made for pushes that need no clone. */
  readonly workbenches = new Map<ObjectFormat, Objects>();
  /** The forced push for which a ref under refs/replace/ has just been pushed. */
  grafted?: { ref: string; from?: string; to?: string };
  /** Each repository's refs, with the World's `epoch` when they were read. */
  readonly lastRefs = new Map<string, { epoch: number; state: Advertised }>();
  /** Changes to users and groups are waiting to be sent as one. */
  isHolding = false;
  /** While a claim asks a live server about many repositories: what each user may do, as it said once. */
  rights?: Map<string, Promise<Rights>>;

  /** `door repository`, for each that was open when it was last tried. */
  readonly openDoors = new Set<string>();
  /** The public repository that was made to show that a door works. */
  control?: { name: string; epoch: number };
  /** The repositories that have had a branch while a public door was tried. */
  readonly triedWithContents = new Set<string>();
  /** cgit has served a repository without its `.git`. */
  cgitRemovesSuffix = false;
  readonly statusChecked = new Set<WebResponse | undefined>();

  /** For steps written in shell: their DATADIR. */
  shellFolder?: string;
  /** The step in hand, and those after it. It is emptied when nothing more may run. */
  shellSteps: { text: string; type?: string }[] = [];

  /** Forgets what was seen of the server, which has been put back as it was earlier. */
  forgetServer(): void {
    this.lastRefs.clear();
    this.rights = this.control = undefined;
  }
}
