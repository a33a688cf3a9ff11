// Most git commands that the suite sends only look at the refs, and those need no process.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough, Writable } from 'node:stream';
import { refsIn } from '../../system/git-directory';
import { ObjectReader } from '../../system/git-reader';
import type { Streams } from '../../sandbox/programs';

type Service = 'upload-pack' | 'receive-pack';

const FLUSH = '0000';
/** What every git since 2.11 can do. */
const CAPABILITIES: Record<Service, string> = {
  'upload-pack':
    'multi_ack_detailed thin-pack side-band-64k ofs-delta shallow deepen-since deepen-not deepen-relative no-progress include-tag',
  'receive-pack': 'report-status delete-refs side-band-64k quiet atomic ofs-delta',
};

const packet = (text: string): string =>
  (Buffer.byteLength(text) + 4).toString(16).padStart(4, '0') + text;

/**
 * Lists the refs, as the service does first. Only if the client then wants more does `serve` start
 * the real one, whose own list is dropped. Gives the exit status.
 */
export async function advertising(
  service: Service,
  directory: string,
  streams: Streams,
  serve: (streams: Streams) => Promise<number>,
): Promise<number> {
  streams.stdout.write(await advertisement(service, directory));
  const stdin = streams.stdin.pipe(new PassThrough());
  await once(stdin, 'readable', { signal: streams.signal });
  const opening = stdin.read() as Buffer | null;
  if (!opening || String(opening) === FLUSH) return 0;
  stdin.unshift(opening);
  return serve({ ...streams, stdin, stdout: afterFirstFlush(streams.stdout) });
}

export async function advertisement(service: Service, directory: string): Promise<string> {
  const refs = refsIn(directory);
  const [lines, capabilities] = [[] as string[], [CAPABILITIES[service]]];
  const head = readFileSync(join(directory, 'HEAD'), 'utf8').replace('ref:', '').trim();
  if (service === 'upload-pack' && refs.has(head)) {
    lines.push(`${refs.get(head)} HEAD`);
    capabilities.push(`symref=HEAD:${head}`);
  }
  const ids = [...refs.values()];
  const peeled = service === 'upload-pack' ? await new ObjectReader(directory).peelAll(ids) : [];
  for (const [at, [ref, id]] of [...refs].entries()) {
    const target = peeled[at]?.id ?? id;
    lines.push(`${id} ${ref}`, ...(target === id ? [] : [`${target} ${ref}^{}`]));
  }
  lines[0] = `${lines[0] ?? `${'0'.repeat(40)} capabilities^{}`}\0${capabilities.join(' ')}`;
  return lines.map((line) => packet(`${line}\n`)).join('') + FLUSH;
}

/** Nothing waits in it, so all has been passed on by the time that git exits. */
function afterFirstFlush(client: Writable): Writable {
  let held: Buffer | undefined = Buffer.of();
  return new Writable({
    write(chunk: Buffer, _, done): void {
      let rest = held ? Buffer.concat([held, chunk]) : chunk;
      while (held && rest.length >= FLUSH.length) {
        const size = parseInt(rest.toString('latin1', 0, FLUSH.length), 16);
        if (size > rest.length) break;
        rest = rest.subarray(size || FLUSH.length);
        if (size === 0) held = undefined;
      }
      if (held) held = rest;
      else if (rest.length > 0) client.write(rest);
      done();
    },
  });
}
