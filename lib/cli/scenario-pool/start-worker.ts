import { extname, join, resolve } from 'node:path';
import { execaNode } from 'execa';
import { TYPESCRIPT } from '../../../support/config';
import { sandboxOnly } from '../../../support/run/settings';
import type { RulesOptions } from '../options';
import type { Job } from './messages';

export interface Worker {
  receive<T>(): Promise<T>;
  ask<T>(job: Job): Promise<T>;
  stop(): Promise<void>;
}

export function startWorker(paths: string[], { policy, ruleset }: RulesOptions): Worker {
  const child = execaNode(join(__dirname, `worker${extname(__filename)}`), paths, {
    ipc: true,
    nodeOptions: ['--require', TYPESCRIPT],
    env: {
      ...sandboxOnly(process.env),
      ...(policy && { ACL_POLICY: policy }),
      ...(ruleset && { ACL_RULESET: resolve(ruleset) }),
    },
    extendEnv: false,
    stdin: 'ignore',
    stdout: 'ignore',
    buffer: { ipc: false },
    reject: false,
    // It cleans up and leaves when this process does, however that happens.
    detached: true,
  });
  const receive = <T>(): Promise<T> =>
    child.getOneMessage().then(
      (message) => message as T,
      async () =>
        Promise.reject(
          new Error((await child).stderr.replace(/^gitano-acl: /, '') || 'A worker process died.'),
        ),
    );
  return {
    receive,
    async ask<T>(job: Job) {
      const [answer] = await Promise.all([receive<T>(), child.sendMessage(job)]);
      return answer;
    },
    async stop() {
      if (child.connected) child.disconnect();
      await child;
    },
  };
}
