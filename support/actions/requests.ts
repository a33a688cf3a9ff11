import { send, type WebRequest, type WebResponse } from '../clients/http';
import { Broken, quoting, WrongVerdict } from '../errors';
import type { AclWorld } from '../world';
import { removesSuffix } from './browse';

/** Sends a request and keeps the response. A path is below ACL_WEB_URL, or else below cgit. */
export async function makeRequest(
  world: AclWorld,
  { url: given, body, ...rest }: WebRequest,
): Promise<void> {
  world.checkExamined();
  const { webUrl } = world.target.settings;
  let url = world.names.text(given);
  if (url.startsWith('/')) {
    const isCgit = !webUrl || webUrl === 'none';
    url = isCgit
      ? world.door('cgit') + (removesSuffix(world) ? url.replace(/\.git(?=\/)/, '') : url)
      : webUrl + url;
  }
  world.response = await send(world.session, {
    ...rest,
    url,
    body: body && world.names.text(body),
  });
  world.awaitExamination(`A request went to ${given}`);
}

/** The last response, which now counts as examined. */
export function response(world: AclWorld): WebResponse {
  if (!world.response) throw new Broken('No request has been made yet.');
  world.markExamined();
  return { ...world.response, body: world.names.plain(world.response.body) };
}

export function expectStatus(world: AclWorld, wanted: number): void {
  const { url, status, body } = response(world);
  if (status !== wanted)
    throw new WrongVerdict(quoting(`${url} answered ${status}, not ${wanted}`, body.slice(0, 300)));
}

/** The value at a path of keys in a JSON response. */
export function jsonAt(world: AclWorld, ...path: (string | number)[]): unknown {
  let value = parseJson(response(world).body, 'The response');
  for (const key of path) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, key)) {
      throw new WrongVerdict(
        `The response has no ${path.join(' ')}: ${response(world).body.slice(0, 300)}`,
      );
    }
    value = (value as Record<string, unknown>)[key];
  }
  return value;
}

export function parseJson(text: string, what = 'The value in the step'): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new Broken(
      `${what} is not JSON, in which text takes double quotes: ${text.slice(0, 300)}`,
    );
  }
}
