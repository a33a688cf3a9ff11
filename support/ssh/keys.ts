/** A throwaway ssh key. The private half lives only in memory. */
export interface Key {
  private: string;
  public: string;
}

export type KeyType = 'ed25519' | 'rsa';

// eslint-disable-next-line @typescript-eslint/no-require-imports -- the admin's handshake starts sooner without it
export const ssh2 = (): typeof import('ssh2') => require('ssh2') as typeof import('ssh2');

export function generateKey(type: KeyType): Key {
  const { utils } = ssh2();
  const comment = 'gitano-acl';
  for (;;) {
    const key =
      type === 'rsa'
        ? utils.generateKeyPairSync('rsa', { bits: 3072, comment })
        : utils.generateKeyPairSync('ed25519', { comment });
    // ssh2 drops leading zero bytes, which spoils about one ed25519 key in 250.
    if (
      !(utils.parseKey(key.private) instanceof Error) &&
      !(utils.parseKey(key.public) instanceof Error)
    )
      return key;
  }
}
