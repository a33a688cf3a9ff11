// What `explain` is asked, and what it answers.

/** A request in the user's own words. */
export interface Request {
  user: string;
  operation: string;
  repository?: string;
  /** In full. */
  ref?: string;
  path?: string[];
  group?: string[];
  as?: string;
  config?: [string, string][];
  fact?: [string, string][];
  adminRef?: string;
  creator?: string;
  role?: string[];
}

export interface Explanation {
  /** For programs. It gets the notes too. */
  result: { effect: 'allow' | 'deny' | 'error'; [field: string]: unknown };
  verdict: string;
  trace: string;
  /** Among them, all that was assumed. */
  notes: string[];
}
