const undos = new Set<() => void>();

/**
 * Runs `undo` when this process exits, unless the function returned is called first. The latest goes
 * first, so that a child is killed before the folder in which it writes is removed.
 */
export function atExit(undo: () => void): () => void {
  if (!process.listeners('exit').includes(undoAll)) process.on('exit', undoAll);
  undos.add(undo);
  return () => void undos.delete(undo);
}

function undoAll(): void {
  for (const undo of [...undos].reverse()) {
    try {
      undo();
    } catch (error) {
      process.stderr.write(`gitano-acl: ${(error as Error).message}\n`);
    }
  }
}
