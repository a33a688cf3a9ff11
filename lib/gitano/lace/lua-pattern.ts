import { toBytes } from '../../system/bytes';
import { LIMITS } from './limits';
import { PatternError, readPattern } from './lua-pattern-syntax';

/** Whether Lua 5.1's `string.match(text, pattern)` finds anything. Throws PatternError. */
export function luaMatches(text: string, pattern: string): boolean {
  const { anchored, items } = readPattern(pattern);
  const subject = toBytes(text);
  const starts: number[] = [];
  const captured: string[] = [];
  let steps = 0;

  function spend(count: number): void {
    steps += count;
    if (steps > LIMITS.patternSteps) throw new PatternError('it backtracks too much; simplify it');
  }

  function matchFrom(index: number, at: number): boolean {
    for (let item = items[index]; item; item = items[++index]) {
      spend(1);
      switch (item.kind) {
        case 'malformed':
          throw new PatternError(item.problem);
        case 'end':
          if (at < subject.length) return false;
          break;
        case 'open':
          starts[item.capture] = at;
          break;
        case 'close':
          captured[item.capture] = subject.slice(starts[item.capture], at);
          break;
        case 'again': {
          // A position capture holds no text, and never matches.
          const earlier = captured[item.capture];
          if (earlier === undefined || !subject.startsWith(earlier, at)) return false;
          at += earlier.length;
          break;
        }
        case 'frontier':
          if (item.has(subject[at - 1] ?? '\0') || !item.has(subject[at] ?? '\0')) return false;
          break;
        case 'balanced': {
          if (subject[at] !== item.open) return false;
          for (let depth = 1; depth > 0;) {
            spend(1);
            if (++at >= subject.length) return false;
            if (subject[at] === item.close) depth--;
            else if (subject[at] === item.open) depth++;
          }
          at++;
          break;
        }
        case 'class': {
          let run = 0;
          while (run < item.most && at + run < subject.length && item.has(subject.charAt(at + run)))
            run++;
          spend(run);
          if (run < item.least) return false;
          if (run === item.least) {
            at += run;
            break;
          }
          for (let tried = 0; tried <= run - item.least; tried++) {
            if (matchFrom(index + 1, at + (item.lazy ? tried : run - tried))) return true;
          }
          return false;
        }
      }
    }
    return true;
  }

  for (let at = 0; at <= (anchored ? 0 : subject.length); at++) {
    if (matchFrom(0, at)) return true;
  }
  return false;
}
