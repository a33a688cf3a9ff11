/** An error meant for the administrator, who has no use for a stack trace. */
class Plain extends Error {
  constructor(message: string) {
    super(message);
    this.name = new.target.name;
    this.stack = `${this.name}: ${message}`;
  }
}

/** The server gave a verdict, and it is not the one that the scenario states. */
export class WrongVerdict extends Plain {}

/** There is no verdict: the network, a host key, a time-out, broken rules or bad usage. */
export class Broken extends Plain {
  /** The server did reply, but with something that is not known. */
  isOddReply = false;

  asOddReply(): this {
    this.isOddReply = true;
    return this;
  }
}

/** The server did not accept a user's ssh key. */
export class KeyRejected extends Broken {}

/** A connection or a session failed before anything was run, and is worth another try. */
export class Busy extends Broken {}

/** This target lacks what a step needs, so the scenario is skipped and the run says why. */
export class Unchecked extends Plain {}

export const HOW_TO_WRITE =
  'ACL_READ_ONLY=0 allows it. On Gitolite, a push to gitolite-admin then replaces any rule that was edited on the server';
export const READ_ONLY = `they could change the server, which is only read. ${HOW_TO_WRITE}`;

/** A read-only run stopped something before it reached the server. */
export class ReadOnly extends Unchecked {
  constructor() {
    super(READ_ONLY);
  }
}

/** A headline with what a server or a program said, indented below it. */
export function quoting(headline: string, ...details: (string | undefined)[]): string {
  const lines = details.flatMap((detail) => detail?.split(/[\r\n]+/) ?? []);
  const shown = lines.map((line) => line.trimEnd()).filter(Boolean);
  return [headline, ...shown].join('\n  ');
}
