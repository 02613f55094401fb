import { ArgumentError } from '../support/errors.js'
import { type Callable, expectFunction } from '../support/guards.js'
import { dropPromise } from '../support/promises.js'

/** Checks a block now, and its result when it runs: what an async one registers would come too late. */
export function expectBlock(owner: string, block: unknown): Callable {
  const checked = expectFunction(`The block of ${owner}`, block)
  return function (this: unknown, given): void {
    if (!dropPromise(checked.call(this, given))) return
    throw new ArgumentError(`The block of ${owner} returned a promise, and nothing waits for it. Use an async module.`)
  }
}
