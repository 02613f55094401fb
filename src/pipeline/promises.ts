/** Set while the engine looks at what a factory returned, so that a stand-in does not take the look for a use. */
export const peeking = { now: false }

/** Only real promises count: a query builder or a mock that happens to have `then` is an ordinary service. */
export function isPromise(value: unknown): value is Promise<unknown> {
  peeking.now = true
  let promised = false
  try {
    promised = value instanceof Promise
  } catch {
    // A revoked proxy is no promise.
  }
  peeking.now = false
  return promised
}

export const ignore = (): void => {}

/**
 * Like `then`, but a promise with members of its own (a subclass, a child process) is only observed and comes
 * back itself, because a derived promise would lack them.
 */
export function follow(
  promise: Promise<unknown>,
  onValue: (value: unknown) => unknown,
  onError?: (error: unknown) => never,
): Promise<unknown> {
  const derived = promise.then(onValue, onError)
  if (promise.constructor === Promise && Object.keys(promise).length === 0) return derived
  derived.catch(ignore)
  return promise
}

/** Applies `step` to a service, or to what it settles to when it is a promise. */
export function whenSettled(value: unknown, step: (settled: unknown) => unknown): unknown {
  return isPromise(value) ? follow(value, step) : step(value)
}
