import { setTimeout as sleep } from 'node:timers/promises'

/** Repeats a check until it passes, for at most a minute, and gives its result. */
export async function eventually(check) {
  const deadline = Date.now() + 60_000
  for (;;) {
    try {
      return await check()
    } catch (error) {
      if (Date.now() > deadline) throw error
      await sleep(50)
    }
  }
}
