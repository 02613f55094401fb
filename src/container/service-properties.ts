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

/**
 * The prototype of every class that has service properties. The proxy is last in the chain, so a class's own
 * members are found before it, at the usual speed.
 */
export const serviceProperties = Object.create(
  new Proxy(printable, {
    get: (_, key, facade: Facade): unknown =>
      isProbe(key) ? Reflect.get(printable, key, facade) : facade[READ]?.(key),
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
  })
}
