// What the suite writes on each thing that it creates, so that any machine can recognise it.
import { digest } from '../../lib/system/digest';
import type { Kind, Labelled } from './server';

const MARK = /gitano-acl test \w+ (\d{4}-\d\d-\d\dT[\d:.]+Z) [0-9a-f]{12}/;

/** The check digits tie it to one name, so a copy or a renamed one is no longer the suite's. */
export function markFor(kind: Kind, name: string, time = new Date().toISOString()): string {
  const check = digest(`${kind} ${name} ${time}`).slice(0, 12);
  return `gitano-acl test ${kind} ${time} ${check}`;
}

/** When the suite made something, in milliseconds. Undefined unless it bears its own mark. */
export function markedAt({ kind, name, label }: Labelled): number | undefined {
  const [mark, time] = MARK.exec(label) ?? [];
  return time && mark === markFor(kind, name, time) ? Date.parse(time) : undefined;
}
