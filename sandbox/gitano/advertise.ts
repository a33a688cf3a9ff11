// Half of all pushes that the suite begins only look at the refs, and those need no process.
import { once } from 'node:events';
import { PassThrough, type Readable } from 'node:stream';
import { refsIn } from '../../system/git-directory';
import type { Streams } from '../programs';

const FLUSH = '0000';
const CAPABILITIES = 'report-status delete-refs side-band-64k quiet atomic ofs-delta';

const packet = (text: string): string =>
  (Buffer.byteLength(text) + 4).toString(16).padStart(4, '0') + text;

/**
 * Lists the refs as receive-pack does first. Gives what the client then sends, for
 * `receive-pack --stateless-rpc`, or nothing if it has no ref to move.
 */
export async function advertise(
  directory: string,
  { stdin, stdout, signal }: Streams,
): Promise<Readable | undefined> {
  const [first = `${'0'.repeat(40)} capabilities^{}`, ...rest] = [...refsIn(directory)].map(
    ([ref, id]) => `${id} ${ref}`,
  );
  const lines = [`${first}\0${CAPABILITIES}`, ...rest];
  stdout.write(lines.map((line) => packet(`${line}\n`)).join('') + FLUSH);
  const sent = stdin.pipe(new PassThrough());
  try {
    await once(sent, 'readable', { signal });
  } catch {
    return undefined;
  }
  const opening = sent.read() as Buffer | null;
  if (!opening || String(opening) === FLUSH) return undefined;
  sent.unshift(opening);
  return sent;
}
