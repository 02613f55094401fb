export const ignore = (): void => {}

/** A settled promise of the language's own class, whatever a library such as zone.js has put in the global's place. */
export const DONE = (async (): Promise<void> => {})()

const NativePromise = DONE.constructor

export const tagOf = (value: unknown): string => Object.prototype.toString.call(value)

/** How many prototypes an object has, in any realm: a literal has one, and an instance of a class two. */
const ancestryOf = (value: unknown): number => (value ? 1 + ancestryOf(Object.getPrototypeOf(value)) : -1)

export const isLiteral = (value: object): boolean => ancestryOf(value) <= 1

const isOfBaseClass = (value: object): boolean => ancestryOf(value) === 2

/**
 * Only real promises count: a query builder or a mock that happens to have `then` is an ordinary service. One from
 * another realm, as Node's own are under jest, is known by its tag. No function is looked at, so no stand-in is built.
 */
export const isPromise = (value: unknown): value is Promise<unknown> => {
  if (typeof value !== 'object') return false
  try {
    if (!(value instanceof Object)) return tagOf(value) === '[object Promise]'
    return value instanceof NativePromise || (Promise !== NativePromise && value instanceof Promise)
  } catch {
    // A revoked proxy is no promise.
    return false
  }
}

/** Tells a promise that is about to be refused. Nobody will wait for it, so its rejection must not end the process. */
export function dropPromise(value: unknown): boolean {
  if (!isPromise(value)) return false
  value.catch(ignore)
  return true
}

/**
 * What to hand on for a promise that `then` has been called on. A promise with members of its own (a subclass, a
 * child process) is handed on itself, because the derived one would lack them.
 */
export const toHandOn = (promise: Promise<unknown>, derived: Promise<unknown>): Promise<unknown> => {
  const isOfPlainClass = promise.constructor === NativePromise || isOfBaseClass(promise)
  if (isOfPlainClass && Object.keys(promise).length === 0) return derived
  derived.catch(ignore)
  return promise
}

/** Like `then`, but a promise with members of its own is only observed. */
export const follow = (
  promise: Promise<unknown>,
  onValue: (value: unknown) => unknown,
  onError?: (error: unknown) => never,
): Promise<unknown> => toHandOn(promise, promise.then(onValue, onError))

/** A promise, and the function that resolves it. */
export interface Latch {
  readonly opened: Promise<void>
  readonly open: () => void
}

export function newLatch(): Latch {
  let open = ignore
  const opened = new Promise<void>((resolve) => {
    open = resolve
  })
  return { opened, open }
}
