// How to reach the server, as OpenSSH works it out from the caller's own configuration.
import { once } from 'node:events';
import { connect } from 'node:net';
import { Duplex } from 'node:stream';
import { Broken, quoting } from '../errors';
import { complete, start } from '../../lib/system/child';

export interface Address {
  user: string;
  host: string;
  port?: string;
  /** As `ssh -F`. */
  config?: string;
}

export interface Route {
  address: Address;
  hostname: string;
  port: string;
  /** Everything that `ssh -G` printed, by lower-case keyword. */
  options: Map<string, string>;
}

export function sshArguments({ user, host, port, config }: Address): string[] {
  return [...(config ? ['-F', config] : []), ...(port ? ['-p', port] : []), '-l', user, '--', host];
}

export async function findRoute(address: Address, signal: AbortSignal): Promise<Route> {
  const reply = await complete(start('ssh', ['-G', '-T', ...sshArguments(address)], { signal }));
  if (reply.status !== 0)
    throw new Broken(quoting('ssh cannot read its configuration:', reply.stderr));
  const options = new Map(
    [...reply.stdout.matchAll(/^(\S+) (.*)$/gm)].map(([, key = '', value = '']) => [key, value]),
  );
  return {
    address,
    hostname: options.get('hostname') ?? address.host,
    port: options.get('port') ?? '22',
    options,
  };
}

/** A raw connection to the server's ssh port. It lasts until `signal` is aborted. */
export async function dial(route: Route, signal: AbortSignal): Promise<Duplex> {
  const proxy = proxyOf(route);
  if (proxy) {
    const { stdin, stdout, ended } = start(...proxy, { signal });
    const stream = Duplex.from({ readable: stdout, writable: stdin });
    ended.then(
      ({ stderr }) => stream.destroy(new Error(stderr.trim() || 'Connection closed by the proxy')),
      (error: Error) => stream.destroy(error),
    );
    return stream;
  }
  const family = { inet: 4, inet6: 6 }[route.options.get('addressfamily') ?? ''];
  const localAddress = route.options.get('bindaddress');
  const socket = connect({
    host: route.hostname,
    port: Number(route.port),
    family,
    localAddress,
    noDelay: true,
    signal,
  });
  await once(socket, 'connect');
  return socket;
}

function proxyOf({ address, hostname, port, options }: Route): [string, string[]] | undefined {
  const jumps = options.get('proxyjump')?.split(',') ?? [];
  const last = jumps.pop();
  if (last) {
    const args = [
      ...(address.config ? ['-F', address.config] : []),
      ...(jumps.length > 0 ? ['-J', jumps.join(',')] : []),
      ...['-o', 'BatchMode=yes', '-W', `[${hostname}]:${port}`, '--'],
    ];
    return ['ssh', [...args, last.startsWith('ssh://') ? last : `ssh://${last}`]];
  }
  const command = options.get('proxycommand');
  if (!command) return undefined;
  if (options.get('proxyusefdpass') === 'yes') {
    throw new Broken(
      'Test users cannot connect with ProxyUseFdpass. Use a plain ProxyCommand, through ACL_SSH_CONFIG.',
    );
  }
  const alias = options.get('hostkeyalias') ?? address.host;
  const tokens: Record<string, string> = {
    '%': '%',
    h: hostname,
    k: alias,
    n: address.host,
    p: port,
    r: address.user,
  };
  return [
    'sh',
    ['-c', `exec ${command.replace(/%(.)/g, (whole, letter: string) => tokens[letter] ?? whole)}`],
  ];
}
