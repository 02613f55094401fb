import { type Bag, isFunction, isObject } from '../guards.js'
import type { Instance } from './instance.js'

const symbols: { readonly asyncDispose?: symbol; readonly dispose?: symbol; for(key: string): symbol } = Symbol

// The fallbacks are the keys that compilers use for `using` where the runtime has none.
export const ASYNC_DISPOSE = symbols.asyncDispose ?? symbols.for('Symbol.asyncDispose')
const DISPOSE = symbols.dispose ?? symbols.for('Symbol.dispose')

/** Objects that are spoken for: a factory that returns one of them has not made it, and does not close it. */
export const claimed = new WeakSet<object>()

function disposeMethodOf(value: Bag): unknown {
  try {
    return value[ASYNC_DISPOSE] ?? value[DISPOSE]
  } catch {
    // A strict proxy (validated settings, a mock) throws on members that it lacks.
    return undefined
  }
}

/** Decides whether the instance's keeper will close `value`, which its factory has just returned. */
export function own(instance: Instance, value: unknown): void {
  const { point, scope } = instance.build
  const { dispose } = point.settings
  const isNew = isObject(value) && !claimed.has(value)
  const method = isNew && point.kind !== 'value' && disposeMethodOf(value)
  const owns = isNew && isFunction(method) && !point.home.lends(value, scope)
  instance.stamp()
  if (owns) claimed.add(value)
  if (dispose === false || !(dispose || owns)) return

  if (!instance.close) (instance.keeper.closable ??= []).push(instance)
  ;(instance.close ??= []).push(() => {
    // A pool may hand the same object out again.
    if (owns) claimed.delete(value)
    return dispose ? dispose(value) : owns && method.call(value)
  })
  instance.keeper.report()
}
