import { INSPECT } from '../core/facades.js'
import { type Bag, type Callable, isFunction, isList } from '../support/guards.js'

export interface Forwarding {
  /** Makes a method call. A call of the service itself has the key `call`. */
  invoke?: (key: PropertyKey, method: Callable, self: unknown, args: unknown[]) => unknown
  /** How to print a service that does not exist yet, or `false` once it does. */
  unbuilt?: () => string | false
}

/** Callable and constructible, and without the fixed `prototype` property that a proxy would have to report. */
export const callableShell = (): object => function (): void {}.bind(null)

const callDirectly: Required<Forwarding>['invoke'] = (_key, method, self, args) => Reflect.apply(method, self, args)

/**
 * A proxy that acts like the object that `reach` returns. Methods and accessors run on the real object, so private
 * fields and internal slots work. The proxy's own target is an empty `shell`, because a proxy may not wrap the
 * methods of a frozen target; the shell copies whatever the language demands that it have.
 */
export function forward(shell: object, reach: () => Bag, { invoke = callDirectly, unbuilt }: Forwarding): object {
  const methods = new Map<PropertyKey, [method: unknown, wrapper: unknown]>()
  const calling = new Set<PropertyKey>()
  const inspect = (): unknown => unbuilt?.() || reach()
  const outward = (value: unknown): unknown => (value === reach() ? proxy : value)
  const inward = (value: unknown): unknown => (value === proxy ? reach() : value)

  const expose = (key: PropertyKey, value: unknown): unknown => {
    if (!isFunction(value) || key === 'constructor' || Object.is(value, reach())) return outward(value)
    // These three must call the proxy, not the function behind it.
    if ((key === 'call' || key === 'apply' || key === 'bind') && value === Function.prototype[key]) return value
    let known = methods.get(key)
    if (known?.[0] !== value) {
      const apply = (_: unknown, self: unknown, args: unknown[]): unknown => {
        // A spy has taken the method's place and calls through to it: that call has been through `invoke` already.
        const isNested = calling.has(key)
        if ((isNested || self === reach()) && reach()[key] !== value) return Reflect.apply(value, inward(self), args)
        calling.add(key)
        try {
          return outward(invoke(key, value, inward(self), args))
        } finally {
          if (!isNested) calling.delete(key)
        }
      }
      known = [value, new Proxy(value, { apply })]
      methods.set(key, known)
    }
    return known[1]
  }

  /** Also brings the shell's copy of the property up to date. */
  const describe = (_: unknown, key: PropertyKey): PropertyDescriptor | undefined => {
    const descriptor = Reflect.getOwnPropertyDescriptor(reach(), key)
    if (!descriptor) {
      if (key !== INSPECT || !Reflect.isExtensible(reach())) Reflect.deleteProperty(shell, key)
    } else if (!descriptor.configurable || !Reflect.isExtensible(reach())) {
      if ('value' in descriptor) descriptor.value = expose(key, descriptor.value)
      Reflect.defineProperty(shell, key, descriptor)
    }
    return descriptor
  }

  const isExtensible = (): boolean => {
    if (Reflect.isExtensible(reach())) return true
    for (const key of [...Reflect.ownKeys(shell), ...Reflect.ownKeys(reach())]) describe(shell, key)
    Reflect.setPrototypeOf(shell, Reflect.getPrototypeOf(reach()))
    Reflect.preventExtensions(shell)
    return false
  }

  const proxy: object = new Proxy(Object.assign(shell, { [INSPECT]: inspect }), {
    get(_, key): unknown {
      if (key === INSPECT) return inspect
      if (key === 'then' && unbuilt?.()) return undefined
      const value = reach()[key]
      // JSON skips functions, and a stand-in is one.
      if (key === 'toJSON' && !value && isFunction(shell)) return reach
      if (key === Symbol.isConcatSpreadable) return value ?? isList(reach())
      return expose(key, value)
    },
    set: (_, key, value) => Reflect.set(reach(), key, value),
    has(_, key): boolean {
      const isPresent = key in reach()
      if (!isPresent) describe(shell, key)
      return isPresent
    },
    ownKeys(): (string | symbol)[] {
      // A shell that takes no new keys must list exactly the object's, which may have lost some.
      if (!Reflect.isExtensible(shell)) isExtensible()
      return Reflect.ownKeys(reach())
    },
    getOwnPropertyDescriptor: describe,
    defineProperty(_, key, descriptor): boolean {
      // A fixed property must read back exactly as it was defined.
      if (isFunction(descriptor.value) && !descriptor.configurable && !descriptor.writable) {
        methods.set(key, [descriptor.value, descriptor.value])
      }
      const isDefined = Reflect.defineProperty(reach(), key, descriptor)
      describe(shell, key)
      return isDefined
    },
    deleteProperty(_, key): boolean {
      const isDeleted = Reflect.deleteProperty(reach(), key)
      describe(shell, key)
      return isDeleted
    },
    getPrototypeOf: () => Reflect.getPrototypeOf(reach()),
    setPrototypeOf: (_, prototype) => Reflect.setPrototypeOf(reach(), prototype),
    isExtensible,
    preventExtensions: () => Reflect.preventExtensions(reach()) && !isExtensible(),
    apply: (_, self, args: unknown[]) => outward(invoke('call', reach() as Bag & Callable, self, args)),
    construct: (_, args, target) =>
      Reflect.construct(reach() as Bag & Callable, args, inward(target) as Callable) as object,
  })
  return proxy
}
