import { newLatch } from './promises.js'

/** Every runtime has these, though the language does not. */
export const timers = globalThis as unknown as {
  setTimeout(action: () => void, milliseconds: number): unknown
  clearTimeout(timer: unknown): void
}

export async function waitAtMost(milliseconds: number, work: Promise<void>): Promise<void> {
  const timeUp = newLatch()
  const timer = timers.setTimeout(timeUp.open, milliseconds)
  await Promise.race([work, timeUp.opened])
  timers.clearTimeout(timer)
}
