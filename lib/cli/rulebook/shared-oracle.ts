import type { Files } from '../../gitolite/conf/statements';
import {
  GitoliteError,
  Oracle,
  type Compiled,
  type GitoliteOptions,
  type Rc,
} from '../../gitolite/engine/oracle';
import { InvalidRules } from './rulebook';

/** A Gitolite that starts on first use, and is lent to one caller at a time, with the caller's conf. */
export class SharedOracle {
  private oracle?: Oracle;
  private rc?: Rc;
  private current?: Compiled & { files: Files };
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly options: GitoliteOptions) {}

  /** Throws InvalidRules if Gitolite refuses the conf, or a question about it. */
  with<T>(
    files: Files,
    work: (oracle: Oracle, about: Rc & Compiled) => T | Promise<T>,
  ): Promise<T> {
    const result = this.queue.then(async () => {
      const oracle = (this.oracle ??= new Oracle(this.options));
      if (this.current?.files !== files) this.current = { ...(await oracle.compile(files)), files };
      this.rc ??= await oracle.rc();
      return work(oracle, { ...this.rc, ...this.current });
    });
    this.queue = result.catch(() => undefined);
    return result.catch((error: Error) => {
      throw error instanceof GitoliteError
        ? new InvalidRules(`Gitolite says: ${error.message}`)
        : error;
    });
  }

  stop(): void {
    this.oracle?.stop();
  }
}
