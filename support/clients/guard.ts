// Lets a read-only run see each request that does not go over ssh, before it is sent.
export interface Guard {
  /** Each throws unless what it is given can change nothing on the server. */
  checkRequest(request: { url: string; method?: string; body?: string }): Promise<void>;
  checkGit(url: string, args: string[]): Promise<void>;
}

/** It holds for the whole process, so that a step cannot come by a client that lacks it. */
export const guard: { current?: Guard } = {};
