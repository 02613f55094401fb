import { Chain } from '../support/chain.js'
import { DONE } from '../support/promises.js'
import { timers } from '../support/timers.js'

const LONGEST_TIMER = 2 ** 31 - 1

/** The signal of `dispose({ signal })`, once it has aborted. */
export interface Deadline {
  readonly reason: unknown
}

/** Makes the error for something that was given up on. */
export type Overrun = (name: string) => Error

const timeoutError = (message: string, options?: ErrorOptions): Error =>
  Object.assign(new Error(message, options), { name: 'TimeoutError' })

/** How long a disposal waits for each thing. A limit may come late, and then holds for the waits that have begun. */
export class Patience {
  private timeout: number | undefined = undefined
  private deadline: Deadline | undefined = undefined
  /** For each wait, the function that applies the limits to it. */
  private readonly waits = new Chain<() => void>()

  get hasRunOut(): boolean {
    return this.deadline !== undefined
  }

  /** The first limit of each kind holds. */
  limit(timeout: number | undefined, deadline: Deadline | undefined): void {
    this.timeout ??= timeout
    this.deadline ??= deadline
    for (const applyLimits of this.waits.items()) applyLimits()
  }

  /** Settles as `work` does, or resolves to an overrun when the time is up. */
  wait(work: Promise<unknown>): Promise<Overrun | undefined> {
    return new Promise((resolve, reject) => {
      let timer: unknown
      const end = (overrun: Overrun | undefined): void => {
        if (timer !== undefined) timers.clearTimeout(timer)
        this.waits.remove(link)
        resolve(overrun)
      }
      const applyLimits = (): void => {
        const { timeout, deadline } = this
        if (deadline !== undefined) {
          const options = { cause: deadline.reason }
          // Work that has settled already is heard first.
          void DONE.then(() => end((name) => timeoutError(`"${name}" had not finished by the deadline.`, options)))
        } else if (timeout !== undefined && timeout <= LONGEST_TIMER) {
          timer ??= timers.setTimeout(() => end((name) => timeoutError(`"${name}" took more than ${timeout} ms.`)), timeout)
        }
      }
      const link = this.waits.add(applyLimits)
      work.then(
        () => end(undefined),
        (error: unknown) => {
          reject(error)
          end(undefined)
        },
      )
      applyLimits()
    })
  }

  /** Waits for another disposal without a timer. That one gets the limits, so the rest of what it has still closes. */
  async waitThrough(other: Patience, work: Promise<unknown>): Promise<undefined> {
    const passLimitsOn = (): void => other.limit(this.timeout, this.deadline)
    const link = this.waits.add(passLimitsOn)
    passLimitsOn()
    try {
      await work
    } finally {
      this.waits.remove(link)
    }
  }
}
