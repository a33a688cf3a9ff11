// Runs commands through an OpenSSH control socket with no further process: starting an ssh for each
// command costs more than all the rest of a scenario. In its proxy mode (PROTOCOL.mux) the socket
// carries plain channel messages (RFC 4254), and OpenSSH still does all the cryptography.
import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { Busy } from '../errors';
import { MuxChannel, OPEN } from './mux-channel';
import type { Channel } from '../../lib/system/child';
import { encode, Reader } from './wire';

const HELLO = [1, 4];
const BECOME_PROXY = [0x1000000f, 0];
const ENDLESS_WINDOW = 2 ** 31 - 1;
const LARGEST_PACKET = 32_768;
/** A step often runs two or three commands at once. */
const SPARES = 3;

export class Mux {
  private readonly channels = new Map<number, MuxChannel>();
  private nextId = 0;
  /** Channels opened ahead of need, which saves each command one of its two round trips. */
  private spares: MuxChannel[] = [];
  private sparesWanted = SPARES;
  /** Set only with `onLoss`: a command that ended sooner would be retried on this dead connection. */
  private isLost = false;

  private constructor(private readonly socket: Socket) {}

  static async connect(path: string, onLoss: () => void): Promise<Mux> {
    const socket = connect(path);
    await once(socket, 'connect');
    const mux = new Mux(socket);
    socket.on('error', () => socket.destroy());
    socket.on('close', () => {
      onLoss();
      mux.isLost = true;
      for (const channel of mux.channels.values()) channel.finish();
    });
    // OpenSSH answers each of these two, and after them speaks only of channels.
    socket.write(Buffer.concat([encode(encode(...HELLO)), encode(encode(...BECOME_PROXY))]));
    let replies = 0;
    onPackets(socket, (packet) => (replies++ < 2 ? undefined : mux.receive(packet)));
    return mux;
  }

  /** A channel that ends with no status if the connection is lost. Throws Busy if there is no room for one. */
  async exec(command: string): Promise<Channel> {
    this.spares = this.spares.filter(({ isUsable }) => isUsable);
    const channel = this.spares.shift() ?? this.open();
    while (this.spares.length < this.sparesWanted) this.spares.push(this.open());
    if ((await channel.opened) === 'refused')
      throw new Busy('The server refused another ssh session. Check its MaxSessions.');
    channel.exec(command);
    return channel;
  }

  private open(): MuxChannel {
    const id = this.nextId++;
    const send = (type: number, body: Buffer): void =>
      void this.socket.write(encode(Buffer.concat([Buffer.of(0, type), body])));
    const channel = new MuxChannel(send);
    this.channels.set(id, channel);
    void channel.ended.then(() => this.channels.delete(id));
    void channel.opened.then((how) => how === 'refused' && (this.sparesWanted = 0));
    if (this.isLost) channel.finish();
    else send(OPEN, encode('session', id, ENDLESS_WINDOW, LARGEST_PACKET));
    return channel;
  }

  private receive(packet: Buffer): void {
    const body = new Reader(packet.subarray(2));
    this.channels.get(body.number())?.receive(packet.readUInt8(1), body);
  }
}

function onPackets(socket: Socket, handle: (packet: Buffer) => void): void {
  let held: Buffer = Buffer.alloc(0);
  socket.on('data', (chunk: Buffer) => {
    held = Buffer.concat([held, chunk]);
    while (held.length >= 4 && held.length >= 4 + held.readUInt32BE()) {
      const packet = held.subarray(4, 4 + held.readUInt32BE());
      held = held.subarray(4 + packet.length);
      handle(packet);
    }
  });
}
