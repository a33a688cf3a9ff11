// The two ssh data types that channel messages need (RFC 4251).

/** A number as 32 bits; text and bytes with their length in front. */
export function encode(...fields: (number | string | Buffer)[]): Buffer {
  return Buffer.concat(
    fields.flatMap((field) => {
      const head = Buffer.alloc(4);
      head.writeUInt32BE(typeof field === 'number' ? field : Buffer.byteLength(field));
      return typeof field === 'number' ? [head] : [head, Buffer.from(field)];
    }),
  );
}

export class Reader {
  private at = 0;

  constructor(private readonly bytes: Buffer) {}

  flag(): boolean {
    return this.take(1).readUInt8() !== 0;
  }

  number(): number {
    return this.take(4).readUInt32BE();
  }

  string(): Buffer {
    return this.take(this.number());
  }

  private take(count: number): Buffer {
    return this.bytes.subarray(this.at, (this.at += count));
  }
}
