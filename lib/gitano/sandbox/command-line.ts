/** Splits a command as Gitano does: quotes and backslashes group, and nothing is expanded. */
export function splitCommand(line: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  let quote = '';
  for (let at = 0; at < line.length; at++) {
    const char = line.charAt(at);
    if (!quote && /\s/.test(char)) {
      if (word !== undefined) words.push(word);
      word = undefined;
      continue;
    }
    word ??= '';
    if (char === '\\') word += line.charAt(++at);
    else if (char === quote) quote = '';
    else if (!quote && (char === '"' || char === "'")) quote = char;
    else word += char;
  }
  return word === undefined ? words : [...words, word];
}
