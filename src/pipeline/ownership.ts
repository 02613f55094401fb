import { type Bag, type Callable, isFunction, isObject } from '../guards.js'
import { type Build, keeperOf } from './build.js'
import { tick } from './instances.js'
import { follow, isPromise, peeking } from './promises.js'

const symbols: { readonly asyncDispose?: symbol; readonly dispose?: symbol; for(key: string): symbol } = Symbol

// The fallbacks are the keys that compilers use for `using` where the runtime has none.
export const ASYNC_DISPOSE = symbols.asyncDispose ?? symbols.for('Symbol.asyncDispose')
const DISPOSE = symbols.dispose ?? symbols.for('Symbol.dispose')

/** Objects that are spoken for: a factory that returns one of them has not made it, and does not close it. */
export const claimed = new WeakSet<object>()

function disposeMethodOf(value: Bag, isScoped: boolean): unknown {
  let method
  peeking.now = true
  try {
    // The caches behind `value[key]` pay off for classes that come again, and cost dearly for those that do not.
    if (isScoped) method = value[ASYNC_DISPOSE] ?? value[DISPOSE]
    else method = Reflect.get(value, ASYNC_DISPOSE) ?? Reflect.get(value, DISPOSE)
  } catch {
    // A strict proxy (validated settings, a mock) throws on members that it lacks.
  }
  peeking.now = false
  return method
}

/** Has the instance's keeper call `close` at disposal. */
export function closeWith(instance: Build, close: () => unknown): void {
  if (!instance.disposers) (keeperOf(instance).closable ??= []).push(instance)
  ;(instance.disposers ??= []).push(close)
  instance.finishedAt = tick()
  keeperOf(instance).report()
}

function claim(instance: Build, value: object, method: Callable): void {
  const { dispose } = instance.point.settings
  claimed.add(value)
  if (dispose === false) return
  closeWith(instance, () => {
    // A pool may hand the same object out again.
    claimed.delete(value)
    return dispose ? dispose(value) : method.call(value)
  })
}

export function own(instance: Build, value: unknown): unknown {
  const { point, scope } = instance
  const { dispose } = point.settings
  const method = isObject(value) ? disposeMethodOf(value, scope !== undefined) : undefined
  if (isFunction(method) && !claimed.has(value as object) && !point.home.lends(value, scope))
    claim(instance, value as object, method)
  else if (isFunction(dispose)) closeWith(instance, dispose.bind(undefined, value))
  return value
}

/** Decides whether the instance's keeper will close what a factory has just returned, or what that settles to. */
export function takeOwnership(instance: Build, result: unknown): unknown {
  return isPromise(result) ? follow(result, own.bind(undefined, instance)) : own(instance, result)
}
