import { type Bag, isObject, refuse } from '../guards.js'
import type { Build } from '../pipeline/build.js'
import { INSPECT } from '../pipeline/forwarder.js'
import type { Catalog } from './catalog.js'
import type { ScopeState } from './scope.js'

/** Where a container, a scope or a `c` looks services up, and for whom. */
export interface View {
  readonly catalog: Catalog
  readonly scope?: ScopeState | undefined
  readonly build?: Build | undefined
}

export const VIEW = Symbol('view')

export function viewOf(facade: unknown, subject = 'The argument'): View {
  const view = isObject(facade) && (facade[VIEW] as View | undefined)
  return view || refuse(subject, 'a container', facade)
}

/** Names that `await`, `JSON.stringify` and printing read. They are never service properties. */
export const isProbe = (key: string | symbol): key is symbol =>
  typeof key === 'symbol' || key === 'then' || key === 'toJSON' || key in Object.prototype

/**
 * Makes the names that a class lacks into service properties. The proxy ends the prototype chain, so the class's
 * own members are found before it and cost what they cost on any object.
 */
export function addServiceProperties(
  { prototype }: { prototype: object },
  label: string,
  read: (facade: Bag, name: string) => unknown,
): void {
  const base = {
    [INSPECT](this: Partial<Record<typeof VIEW, View>>): string {
      return `${label}(${this[VIEW]?.catalog.fullname ?? ''})`
    },
  }
  const get = (_: object, key: string | symbol, facade: Bag): unknown =>
    isProbe(key) ? Reflect.get(base, key, facade) : read(facade, key)
  Object.setPrototypeOf(prototype, new Proxy(base, { get }))
}
