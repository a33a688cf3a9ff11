export function addCommand(): void {}
