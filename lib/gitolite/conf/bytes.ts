// Gitolite works on bytes. So the names and contents of its `Files` have a character for each byte.

/** For people, and for the model. */
export const textOf = (bytes: string): string => Buffer.from(bytes, 'latin1').toString();
