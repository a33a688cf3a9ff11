import { SYNTAX, unquoted } from '../lib/model/sets';

const WORD = /[^\s"]+|"[^\s"]+"/;
const same = (text: string): string => text;

/** All give plain text. Names are checked when they are used, so that the error can say why. */
export const PARAMETER_TYPES = Object.entries({
  person: WORD,
  user: WORD,
  group: WORD,
  repository: WORD,
  branch: WORD,
  name: WORD,
  door: /ssh|git|http/,
  kind: /user|group|repository/,
  reftype: /branch|tag|ref/,
  can: /can|can't|cannot|can not/,
  tries: /can|can't|cannot|can not|attempts to/,
  requests: /makes request|attempts request/,
  rest: /.+/,
  // Each of these takes a single name too.
  personSet: new RegExp(SYNTAX.people),
  repositorySet: new RegExp(SYNTAX.repositories),
  refSet: new RegExp(SYNTAX.refs),
  nameSet: new RegExp(SYNTAX.names),
}).map(([name, regexp]) => ({
  name,
  regexp,
  transformer: regexp === WORD ? unquoted : same,
  useForSnippets: false,
}));

/** Everything between the outer quotes, as yarn has it, backslashes and inner quotes included. */
PARAMETER_TYPES.push({
  name: 'text',
  regexp: /"(.*)"/,
  transformer: (text) => text ?? '',
  useForSnippets: false,
});

/** What may begin a claim. It gives the claim's scope. */
export const SCOPE = '{scope}';
PARAMETER_TYPES.push({
  name: 'scope',
  regexp: /(?:[Aa]s things stand, )?/,
  transformer: (text) => (text ? 'standing' : 'open'),
  useForSnippets: false,
});

/** The words that a type such as `door` allows, or undefined for one that takes any. */
export function choicesOf(type: string | undefined): string[] | undefined {
  const source = PARAMETER_TYPES.find(({ name }) => name === type)?.regexp.source ?? '';
  return /^[\w' |]+$/.test(source) ? source.split('|') : undefined;
}
