import { Chain } from '../support/chain.js'
import { DONE } from '../support/promises.js'
import { timers } from '../support/timers.js'

const LONGEST_TIMER = 2 ** 31 - 1

/** The signal of `dispose({ signal })`, once it has aborted. */
export interface Deadline {
  readonly reason: unknown
}

/** How a wait ended, if not well. */
export type Trouble =
  | { readonly error: unknown; readonly overrun?: undefined }
  | { readonly overrun: string; readonly options?: ErrorOptions }

interface Wait {
  /** If the work is another disposal, that one gets the limits, so that the rest of what it has still closes. */
  readonly inner: Patience | undefined
  readonly end: (trouble?: Trouble) => void
  timer: unknown
}

export function errorFor(name: string, trouble: Trouble): unknown {
  if (trouble.overrun === undefined) return trouble.error
  return Object.assign(new Error(`"${name}" ${trouble.overrun}.`, trouble.options), { name: 'TimeoutError' })
}

/** How long a disposal waits for each thing. A limit may come late, and then holds for the waits that have begun. */
export class Patience {
  #timeout: number | undefined = undefined
  #deadline: Deadline | undefined = undefined
  readonly #waits = new Chain<Wait>()

  get hasRunOut(): boolean {
    return this.#deadline !== undefined
  }

  /** The first limit of each kind holds. */
  limit(timeout: number | undefined, deadline: Deadline | undefined): void {
    this.#timeout ??= timeout
    this.#deadline ??= deadline
    for (const wait of this.#waits.items()) this.#applyLimits(wait)
  }

  /** Resolves when `work` has settled, or when the time is up. */
  wait(work: Promise<unknown>, inner?: Patience): Promise<Trouble | undefined> {
    return new Promise((resolve) => {
      const end = (trouble?: Trouble): void => {
        if (link.item.timer !== undefined) timers.clearTimeout(link.item.timer)
        this.#waits.remove(link)
        resolve(trouble)
      }
      const link = this.#waits.add({ inner, end, timer: undefined })
      work.then(
        () => end(),
        (error: unknown) => end({ error }),
      )
      this.#applyLimits(link.item)
    })
  }

  #applyLimits(wait: Wait): void {
    const timeout = this.#timeout
    const deadline = this.#deadline
    if (wait.inner) {
      wait.inner.limit(timeout, deadline)
    } else if (deadline) {
      // Work that has settled already is heard first.
      void DONE.then(() =>
        wait.end({ overrun: 'had not finished by the deadline', options: { cause: deadline.reason } }),
      )
    } else if (timeout !== undefined && timeout <= LONGEST_TIMER) {
      wait.timer ??= timers.setTimeout(() => wait.end({ overrun: `took more than ${timeout} ms` }), timeout)
    }
  }
}
