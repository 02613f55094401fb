export function construct(): void {}
