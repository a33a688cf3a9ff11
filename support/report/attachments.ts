// What each step adds to Cucumber's messages.
import type { AclWorld } from '../world';

export function attachTranscript(world: AclWorld): void {
  const entries = world.session.transcript.splice(0);
  if (entries.length === 0) return;
  const text = world.names
    .plain(entries.join('\n\n'))
    .replaceAll(/\S*\/scenario-\w+\/w\w+/g, 'clone');
  world.attach(text, {
    mediaType: 'text/plain',
    fileName: 'What was run, and what the server answered',
  });
}

export function attachTraces(world: AclWorld, hasFailed: boolean): void {
  const traces = world.traces.splice(0);
  if (!hasFailed) return;
  for (const trace of traces)
    world.attach(world.names.plain(trace), {
      mediaType: 'text/plain',
      fileName: 'How the rules decided',
    });
}
