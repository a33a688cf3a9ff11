// Short texts that a match accepts, so that what the rules name can be tried.
import { RegExpParser, type AST } from '@eslint-community/regexpp';
import { readPattern } from '../gitano/lace/lua-pattern-syntax';
import { EXPANSION, factOf, type Facts } from '../gitano/lace/match';
import { readPcre } from '../gitano/lace/pcre';
import type { Match } from '../gitano/lace/syntax';

const CHARACTERS = [
  ...'x1X-_./',
  ...Array.from({ length: 94 }, (_, at) => String.fromCharCode(33 + at)),
];
const MOST_ALTERNATIVES = 32;

/** The least that a value must contain, once for each alternative. Throws PatternError. */
export function samplesOf({ comparison, value }: Match, facts: Facts): string[] {
  const text = value.replace(EXPANSION, (_, key: string) => String(factOf(facts, key)));
  if (comparison === 'pcre') return samplesOfRegex(readPcre(text));
  if (comparison !== 'pattern') return [text];
  const parts = readPattern(text).items.map((item) => {
    if (item.kind === 'balanced') return item.open + item.close;
    return item.kind === 'class' ? (CHARACTERS.find(item.has) ?? '').repeat(item.least) : '';
  });
  return [parts.join('')];
}

/** Look-arounds and back references are passed over, so the caller must test each sample. */
export function samplesOfRegex({ source }: RegExp): string[] {
  return samplesOfNode(new RegExpParser().parsePattern(source));
}

function samplesOfNode(node: AST.Node): string[] {
  switch (node.type) {
    case 'Pattern':
    case 'Group':
    case 'CapturingGroup':
      return node.alternatives.flatMap(samplesOfNode);
    case 'Alternative':
      return node.elements
        .map(samplesOfNode)
        .reduce(
          (heads, tails) =>
            heads.flatMap((head) => tails.map((tail) => head + tail)).slice(0, MOST_ALTERNATIVES),
          [''],
        );
    case 'Quantifier':
      return node.min === 0
        ? ['']
        : samplesOfNode(node.element).map((text) => text.repeat(node.min));
    case 'Character':
      return [String.fromCodePoint(node.value)];
    case 'CharacterClass':
    case 'CharacterSet':
      return [CHARACTERS.find((char) => new RegExp(node.raw).test(char)) ?? ''];
    default:
      return [''];
  }
}

const REF_SPACES = ['', 'refs/heads/', 'refs/tags/', 'refs/heads', 'refs/'];

export const isUsablePath = (path: string): boolean =>
  !/[\0\n]/.test(path) && path.split('/').every((part) => !/^(|\.|\.\.|\.git)$/i.test(part));

/** As git check-ref-format has it, and deep enough for a server to take. */
export const isUsableRef = (ref: string): boolean =>
  /^refs\/[^/]+\/./.test(ref) && !/[\p{Cc} ~^:?*[\\]|\.\.|@\{|\/[./]|\.lock(\/|$)|[./]$/u.test(ref);

/** Makes a whole path or ref of a sample. Undefined if nothing near it is both usable and accepted. */
export function completeSample(
  kind: 'path' | 'ref',
  sample: string,
  accepts: (text: string) => boolean,
): string | undefined {
  const heads = kind === 'ref' ? REF_SPACES : ['', 'x'];
  return heads
    .flatMap((head) => ['', 'x', '/x', 'x/x'].map((tail) => head + sample + tail))
    .find((text) => (kind === 'ref' ? isUsableRef : isUsablePath)(text) && accepts(text));
}
