// A refex is a regular expression that is anchored only at its start, and reads like a name.
import { fullRefex } from '../conf/statements';

export interface Pitfall {
  message: string;
  /** One that it matches, against appearances. */
  ref?: string;
}

export function refexPitfall(refex: string, perm: string): Pitfall | undefined {
  const full = fullRefex(refex);
  if (/^@|^VREF\/(?!NAME\/)/.test(refex)) return undefined;
  if (perm === 'R' && !/^refs\/(\.\*)?$/.test(full))
    return { message: `reading cannot be limited to ${refex}, so this lets them read every ref` };
  if (/(^|\/)USER\$?$/.test(refex))
    return {
      message: `USER stands for the user only between slashes; write ${refex.replace(/\$$/, '')}/`,
    };

  const alsoMatches = (other: string, cure: string): Pitfall => ({
    message: `${refex} also matches ${other}; write ${cure}`,
    ...(/^refs\/[-\w./]+$/.test(fullRefex(other)) && { ref: fullRefex(other) }),
  });
  const [, , second] = /^([^|]*)\|([^|]*)/.exec(withoutBrackets(refex)) ?? [];
  if (second !== undefined) {
    return {
      message: `only the first choice in ${refex} is anchored, and the others match anywhere in a ref; write ${refex.replaceAll('|', ' ')}`,
    };
  }
  const [, stem, slash] = /^([-\w/]*\w)(\/?)\*$/.exec(refex) ?? [];
  if (stem && !/^refs(\/(heads|tags))?$/.test(stem))
    return alsoMatches(
      slash ? `${stem}-x` : stem.slice(0, -1),
      slash ? `${stem}/` : `${stem}.*, as * only repeats what is before it`,
    );
  const literal = refex.replace(/\$$/, '');
  if (!/^([-\w/]|\\?\.(?=\w))+$/.test(literal) || /^refs\/(heads|tags)$/.test(refex))
    return undefined;
  const name = literal.replaceAll('\\', '');
  const escaped = name.replaceAll('.', '\\.');
  if (/[a-z0-9]$/i.test(refex))
    return alsoMatches(
      `${name}-x`,
      `${escaped}$ for just that name, or ${escaped}.* if that is meant`,
    );
  // In a file's name, a dot that matches any character does no harm.
  return escaped === literal || full.startsWith('VREF/')
    ? undefined
    : alsoMatches(name.replaceAll('.', 'x'), escaped + refex.slice(literal.length));
}

function withoutBrackets(refex: string): string {
  const less = refex.replace(/\\.|\[[^\]]*\]|\([^()]*\)/g, '');
  return less === refex ? refex : withoutBrackets(less);
}
