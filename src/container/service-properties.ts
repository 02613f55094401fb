import { ArgumentError } from '../errors.js'
import { INSPECT } from '../pipeline/forwarder.js'
import { VIEW, type View } from './view.js'

/** The method that reads a service property. Containers, scopes and resolvers each have it. */
export const READ = Symbol('read')

interface Facade {
  readonly [VIEW]?: View
  [READ]?(name: string): unknown
}

/** V8 keeps a prototype fast up to about a thousand properties. */
let gettersLeft = 1000

/** Names that `await`, `JSON.stringify` and printing read. They are never service properties. */
export const isProbe = (key: string | symbol): key is symbol =>
  typeof key === 'symbol' || key === 'then' || key === 'toJSON' || key in Object.prototype

const printable = {
  [INSPECT](this: Facade): string {
    return `[container ${this[VIEW]?.catalog.fullname || 'without a name'}]`
  },
}

/** An assigned property would hide the service from this one object, and from nothing that depends on it. */
function assign(facade: Facade, key: string | symbol, value: unknown): boolean {
  if (!isProbe(key) && facade[VIEW]?.catalog.lookup(key)) {
    throw new ArgumentError(`"${key}" is a service, and cannot be assigned. Replace it with registerValue().`)
  }
  return Reflect.defineProperty(facade, key, { value, writable: true, enumerable: true, configurable: true })
}

/**
 * The prototype of every class that has service properties. The proxy is last in the chain, so a class's own
 * members are found before it, at the usual speed.
 */
export const serviceProperties = Object.create(
  new Proxy(printable, {
    get: (_, key, facade: Facade): unknown =>
      isProbe(key) ? Reflect.get(printable, key, facade) : facade[READ]?.(key),
    set: (_, key, value, facade: Facade) => assign(facade, key, value),
  }),
) as object

/**
 * Gives a much-used name a getter, which does what the proxy would, several times faster. It holds only the name,
 * so all containers share it. Giving every name one would slow down the factories that run only once.
 */
export function addGetter(name: string): void {
  if (gettersLeft === 0 || isProbe(name) || Object.hasOwn(serviceProperties, name)) return
  gettersLeft--
  Object.defineProperty(serviceProperties, name, {
    get(this: Facade): unknown {
      return this[READ]?.(name)
    },
    set(this: Facade, value: unknown): void {
      assign(this, name, value)
    },
  })
}
