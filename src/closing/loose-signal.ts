import type { Callable } from '../support/guards.js'

interface Signal {
  addEventListener: Callable
  removeEventListener: Callable
}

interface Controller {
  readonly signal: Signal
  abort(reason: unknown): void
}

declare const AbortController: new () => Controller

/** Keeps a controller for as long as somebody has its signal. */
const controllers = new WeakMap<Signal, Controller>()

/**
 * A way to abort a signal that does not keep the signal alive, unless it has a listener. A prototype may be built for
 * ever, and most of its signals are soon forgotten. `AbortSignal.any` has this rule too, but leaks on Node 20.
 */
export class LooseSignal {
  readonly #reference: WeakRef<Signal>
  /** Its values are what keeps the signal alive. */
  readonly #listeners = new Map<unknown, Signal>()

  static create(): { loose: LooseSignal; signal: unknown } {
    const controller = new AbortController()
    controllers.set(controller.signal, controller)
    return { loose: new LooseSignal(controller.signal), signal: controller.signal }
  }

  private constructor(signal: Signal) {
    this.#reference = new WeakRef(signal)
    watchListeners(signal, this.#listeners)
  }

  get isAlive(): boolean {
    return this.#reference.deref() !== undefined
  }

  abort(reason: unknown): void {
    const signal = this.#reference.deref()
    if (signal) controllers.get(signal)?.abort(reason)
  }
}

function watchListeners(signal: Signal, listeners: Map<unknown, Signal>): void {
  const { addEventListener, removeEventListener } = signal
  const add: Callable = (type, listener, options) => {
    listeners.set(listener, signal)
    addEventListener.call(signal, type, listener, options)
  }
  const remove: Callable = (type, listener, options) => {
    listeners.delete(listener)
    removeEventListener.call(signal, type, listener, options)
  }
  Object.defineProperties(signal, {
    addEventListener: { value: add, writable: true, configurable: true },
    removeEventListener: { value: remove, writable: true, configurable: true },
  })
}
