import { PassThrough, Writable } from 'node:stream';
import type { Channel, Ending } from '../../lib/system/child';
import { encode, type Reader } from './wire';

// Message numbers of RFC 4254.
export const OPEN = 90;
const OPENED = 91;
const NOT_OPENED = 92;
const MORE_WINDOW = 93;
const DATA = 94;
const ERROR_DATA = 95;
const EOF = 96;
const CLOSE = 97;
const REQUEST = 98;
const FAILURE = 100;

/** One ssh session, which runs one command. */
export class MuxChannel implements Channel {
  readonly stdout = new PassThrough();
  readonly stdin = new Writable({
    write: (chunk: Buffer, _, done) => this.write(chunk, done),
    final: (done) => {
      this.send(EOF);
      done();
    },
  });
  private settleOpening!: (how: 'open' | 'refused' | 'lost') => void;
  private settleEnding!: (ending: Ending) => void;
  readonly opened = new Promise<'open' | 'refused' | 'lost'>(
    (resolve) => (this.settleOpening = resolve),
  );
  readonly ended = new Promise<Ending>((resolve) => (this.settleEnding = resolve));

  private peer = 0;
  private window = 0;
  private largest = 0;
  private resumeWriting?: () => void;
  private readonly errors: Buffer[] = [];
  private status?: number;
  private closed = false;
  private finished = false;

  constructor(private readonly transmit: (type: number, body: Buffer) => void) {}

  get isUsable(): boolean {
    return !this.finished;
  }

  exec(command: string): void {
    const wantReply = Buffer.of(1);
    this.send(REQUEST, encode('exec'), wantReply, encode(command));
  }

  receive(type: number, body: Reader): void {
    switch (type) {
      case OPENED:
        [this.peer, this.window, this.largest] = [body.number(), body.number(), body.number()];
        return this.settleOpening('open');
      case NOT_OPENED:
        this.settleOpening('refused');
        return this.finish();
      case MORE_WINDOW:
        this.window += body.number();
        return this.resumeWriting?.();
      case DATA:
        return void (this.stdout.writableEnded || this.stdout.write(body.string()));
      case ERROR_DATA:
        body.number();
        return void this.errors.push(body.string());
      case EOF:
        return void this.stdout.end();
      case REQUEST: {
        const [name, wantsReply] = [body.string().toString(), body.flag()];
        if (name === 'exit-status') this.status = body.number();
        else if (wantsReply) this.send(FAILURE);
        return;
      }
      case FAILURE:
        return this.close();
      case CLOSE:
        this.close();
        return this.finish();
    }
  }

  /** Ends the channel here. What output is left gets a moment to be read. */
  finish(): void {
    this.closed = this.finished = true;
    this.settleOpening('lost');
    this.resumeWriting?.();
    this.stdout.end();
    setImmediate(() =>
      this.settleEnding({ status: this.status, stderr: Buffer.concat(this.errors).toString() }),
    );
  }

  private close(): void {
    this.send(CLOSE);
    this.closed = true;
  }

  private write(chunk: Buffer, done: () => void): void {
    this.resumeWriting = undefined;
    while (chunk.length > 0 && !this.closed) {
      const size = Math.min(chunk.length, this.window, this.largest);
      if (size === 0) return void (this.resumeWriting = () => this.write(chunk, done));
      this.send(DATA, encode(chunk.subarray(0, size)));
      this.window -= size;
      chunk = chunk.subarray(size);
    }
    done();
  }

  private send(type: number, ...body: Buffer[]): void {
    if (!this.closed) this.transmit(type, Buffer.concat([encode(this.peer), ...body]));
  }
}
