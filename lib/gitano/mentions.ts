import { escaped } from '../model/logic/regex';
import type { Files } from '../model/question';

/** The lines of groups and of rules that have a user's name. */
export function mentions(files: Files, user: string): string[] {
  const name = `["']?${escaped(user)}["']?`;
  const forms = [
    [/^groups\/.*\.conf$/, new RegExp(`^\\s*members\\S*\\s+${name}\\s*$`)],
    [
      /\.lace$/,
      new RegExp(`^(?!\\s*(#|--|//)).*[\\s[](as_)?user\\s+(exact\\s+|is\\s+)?${name}([\\s\\]]|$)`),
    ],
  ] as const;
  return [...files].flatMap(([path, text]) => {
    const [, form] = forms.find(([paths]) => paths.test(path)) ?? [];
    const lines = form ? [...text.split('\n').entries()].filter(([, line]) => form.test(line)) : [];
    return lines.map(([at, line]) => `${path}:${at + 1}  ${line.trim()}`);
  });
}
