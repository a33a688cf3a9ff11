// A door that was open once is open, whatever a second try finds.
import { Broken, quoting } from '../errors';

export const NO_RETRY = 'A failure is never retried away. Remove --retry, or the option retry.';

/** By pickle: how its first attempt failed, if it did. Cucumber retries in the same worker. */
const failures = new Map<string, string | undefined>();

export function refuseRetry(pickleId: string): void {
  if (failures.has(pickleId)) throw new Broken(quoting(NO_RETRY, failures.get(pickleId)));
  failures.set(pickleId, undefined);
}

export function noteFailure(pickleId: string, message: string | undefined): void {
  failures.set(pickleId, failures.get(pickleId) ?? message);
}
