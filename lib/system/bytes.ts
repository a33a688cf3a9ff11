// Git, Gitolite and Lua work on bytes, which need not be UTF-8. We hold those in strings that have a
// character for each byte.

export const toBytes = (text: string): string => Buffer.from(text).toString('latin1');

/** For people, and for the model. */
export const textOf = (bytes: string): string => Buffer.from(bytes, 'latin1').toString();
