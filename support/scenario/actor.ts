// Who sends a request, how they log in, and what their step expects.

import type { Login } from '../../lib/model/question';

export const ADMIN = 'admin';

export interface Actor {
  /** As steps name them. At a public door they come as the public, whoever this is. */
  who: string;
  login: Login;
  /** What the step says will happen, if it says. A public door's refusal needs a control unless this is `allowed`. */
  expected?: 'allowed' | 'refused';
  /** The suite is only setting the scene, and no verdict rests on it. */
  isPreparing?: boolean;
  /** It is one case of a claim about sets. It takes as little as it can, and keeps nothing. */
  isSample?: boolean;
}

/** Someone who logs in as they usually do. */
export const actorFor = (who: string, expected?: Actor['expected']): Actor => ({
  who,
  login: { door: 'ssh' },
  expected,
});

/** The administrator, setting the scene. */
export const PREPARER: Actor = { ...actorFor(ADMIN), isPreparing: true };
