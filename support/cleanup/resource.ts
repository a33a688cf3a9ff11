import type { Kind } from '../clients/server';

/** What a run creates on the server, by its real name. A membership is of a site's own group. */
export type Resource =
  | { kind: Kind; name: string; /** The server has taken its mark. */ marked?: boolean }
  | { kind: 'membership'; name: string; group: string };

export const describe = (resource: Resource): string =>
  resource.kind === 'membership'
    ? `membership of ${resource.name} in ${resource.group}`
    : `${resource.kind} ${resource.name}`;

export function isResource(value: unknown): value is Resource {
  const { kind, name, group } = Object(value) as Record<string, unknown>;
  const isName = (text: unknown): boolean => typeof text === 'string' && /^\w\S*$/.test(text);
  const isKind = kind === 'user' || kind === 'group' || kind === 'repository';
  return isName(name) && (isKind || (kind === 'membership' && isName(group)));
}
