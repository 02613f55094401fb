import { expect } from 'vitest'
import { createRegistry, type NeedleError } from '../../src/index.js'

/** What a JavaScript caller has: no compiler in the way. */
// oxlint-disable-next-line typescript/no-explicit-any
export type Untyped = any

export const untyped = (value: unknown): Untyped => value

export const jsRegistry = (options?: unknown): Untyped => createRegistry(untyped(options))

export function thrownBy(action: () => unknown): NeedleError {
  try {
    action()
  } catch (error) {
    return error as NeedleError
  }
  return expect.unreachable('nothing was thrown')
}

export const rejectionOf = (promise: Promise<unknown>): Promise<Untyped> =>
  promise.then(
    () => expect.unreachable('nothing was rejected'),
    (error: unknown) => error,
  )

export const tick = (milliseconds = 0): Promise<void> => new Promise((resolve) => setTimeout(resolve, milliseconds))

/** A promise that the test settles. */
export function gate(): { opened: Promise<void>; open: () => void } {
  let open!: () => void
  const opened = new Promise<void>((resolve) => (open = resolve))
  return { opened, open }
}

export const fail = (error: unknown): never => {
  throw error
}

/** A service that writes its name to `log` when it is closed. */
export const closable = (log: string[], name: string) => ({ name, [Symbol.dispose]: () => void log.push(name) })

export async function collectGarbage(): Promise<void> {
  for (let round = 0; round < 3; round++) {
    await tick()
    globalThis.gc!()
  }
}

export class Adder {
  add(left: number, right: number) {
    return left + right
  }
}

export class Calculator {
  calls = 0
  constructor(readonly adder = new Adder()) {}
  add(left: number, right: number) {
    this.calls++
    return this.adder.add(left, right)
  }
  divide(left: number, right: number) {
    return left / right
  }
  describe(label: string) {
    return `${label}: ${this.calls}`
  }
  async load(id: string) {
    await tick()
    return id.length
  }
}
