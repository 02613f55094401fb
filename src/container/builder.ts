import { isProbe, viewOf } from '../core/facades.js'
import { type Bag, type Callable, isFunction } from '../support/guards.js'
import { isPromise } from '../support/promises.js'

const DEFINING = new Set([
  'register',
  'registerValue',
  'registerAsync',
  'namespace',
  'namespaceDefine',
  'require',
  'use',
  'useOnly',
  'intercept',
  'pipeline',
  'declare',
  'declareScope',
])

/** A builder passes its defining members on to the container, and takes any other name for a service to register. */
export function createBuilder(container: unknown): object {
  viewOf(container)
  const members = container as Record<string, Callable>
  const methods = new Map<string, Callable>()

  const methodFor = (name: string): Callable =>
    function (this: unknown, ...args: unknown[]): unknown {
      // `this` may be a hook's wrapper around the builder, and a chain has to stay on it.
      const self = this ?? builder
      const chain = (result: unknown): unknown => (result === container ? self : result)
      if (!DEFINING.has(name)) return chain(members['register']?.(name, ...args))
      const [, block] = args
      // The block of `use` gets what the chain is on.
      if (name.startsWith('use') && isFunction(block)) args[1] = () => block(self)
      const result = members[name]?.(...args)
      return isPromise(result) ? result.then(chain) : chain(result)
    }

  const builder: object = new Proxy<Bag>(
    {},
    {
      get(target, key): unknown {
        if (key === 'container') return container
        if (isProbe(key) || key in target) return target[key]
        if (!methods.has(key)) methods.set(key, methodFor(key))
        return methods.get(key)
      },
    },
  )
  return builder
}
