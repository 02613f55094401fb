// `c`, and the service properties that containers and scopes share with it.
import { expectName, TOOL_PROBE } from '../support/guards.js'
import { NO_ARGS } from './build.js'
import type { Family } from './catalog.js'
import { assign, type Facade, isProbe, printable, VIEW, WithPrototype } from './facades.js'
import { running } from './lineage.js'
import { followPath, knowsKey, meantBy, viewInside } from './lookup.js'
import type { Args, Definition, View } from './records.js'
import { resolve } from './resolve.js'

/** V8 keeps a prototype fast up to about a thousand properties. */
const MOST_GETTERS = 1000

/** A facade's method that gives a name a getter, if that pays. */
export const LEARN = Symbol('learn')

/** `resolve`, for a user: a namespace that is read from a `c` or a scope is a resolver. */
export const give = (definition: Definition, view: View, args: Args): unknown => {
  const service = resolve(definition, view, args)
  if (definition.namespace === undefined || view === view.catalog.view) return service
  return resolverFor(viewInside(view, definition, service))
}

/** Arguments tell a recursive request from a decorator's. */
const giveFound = (view: View, found: Definition, args: Args): unknown =>
  give(args.length > 0 ? found : meantBy(view, found), view, args)

export const get = (view: View, name: unknown, args: Args): unknown => {
  const found = typeof name === 'string' ? view.catalog.lookup(name) : undefined
  if (found === undefined) return followPath(view, expectName(name), args, giveFound)
  // With no asker and no scope, there is nothing to note or to override.
  const isAlone =
    view === found.home.view && view.scope === undefined && running.build === undefined && args.length === 0
  if (isAlone && found.ready !== undefined && found.home.keeper.isSurelyOpen === true) return found.ready.value
  return giveFound(view, found, args)
}

/** Unknown names read as `undefined`, because printers and test tools try many; but not for a running factory. */
function readUnknown(view: View, name: string): unknown {
  return view.build?.open && !TOOL_PROBE.test(name) ? get(view, name, NO_ARGS) : undefined
}

const callerOfMultiton =
  (view: View, name: string) =>
  (...args: unknown[]): unknown =>
    get(view, name, args)

/** What a service property gives. */
export const read = (view: View, name: string, found: Definition | undefined): unknown => {
  if (found === undefined) return readUnknown(view, name)
  const definition = meantBy(view, found)
  if (definition.lifetime === 'multiton') return callerOfMultiton(view, name)
  return definition.namespace === undefined ? resolve(definition, view, NO_ARGS) : give(definition, view, NO_ARGS)
}

/** A getter does what the proxy would, and remembers the lookup. */
export function addGetter<Holder extends Facade>(
  holder: object,
  { getters }: Family,
  name: string,
  viewIn: (facade: Holder) => View,
): void {
  if (!getters.has(name) && getters.size < MOST_GETTERS) getters.set(name, getters.size)
  const number = getters.get(name)
  if (number === undefined || Object.hasOwn(holder, name)) return
  Reflect.defineProperty(holder, name, {
    get(this: Holder): unknown {
      const view = viewIn(this)
      return read(view, name, view.catalog.link(number, name))
    },
    set(this: Holder, value: unknown): void {
      assign(this, name, value)
    },
  })
}

function readAndLearn(facade: Facade & { [LEARN]?(name: string): void }, name: string): unknown {
  const view = facade[VIEW]
  if (view === undefined) return undefined
  const found = view.catalog.find(name)
  if (found !== undefined) facade[LEARN]?.(name)
  return read(view, name, found)
}

/** The last prototype of every facade, so its own members are found first, at the usual speed. */
export const serviceProperties = Object.create(
  new Proxy(
    {},
    {
      get: (plain, key, facade: Facade): unknown =>
        isProbe(key) ? Reflect.get(plain, key, facade) : readAndLearn(facade, key),
      set: (_, key, value, facade: Facade) => assign(facade, key, value),
    },
  ),
  Object.getOwnPropertyDescriptors(printable),
) as object

/** The members of `c`. `get` and `knowsKey` are bound, since factories destructure it. */
class Resolver extends WithPrototype {
  readonly #view: View

  constructor(prototype: object, view: View) {
    super(prototype)
    this.#view = view
  }

  get [VIEW](): View | undefined {
    return #view in this ? this.#view : undefined
  }

  get get(): unknown {
    return (name: unknown, ...args: unknown[]) => get(this.#view, name, args)
  }

  get knowsKey(): unknown {
    return (name: unknown) => knowsKey(this.#view, name)
  }

  [LEARN](name: string): void {
    // A singleton's factory would not earn back what a getter costs.
    if (this.#view.build?.definition.lifetime === 'singleton') return
    const { family } = this.#view.catalog
    addGetter(prototypeIn(family), family, name, (c: Resolver) => c.#view)
  }
}
Object.setPrototypeOf(Resolver.prototype, serviceProperties)

const prototypeIn = (family: Family): object => {
  family.resolverPrototype ??= Object.create(Resolver.prototype) as object
  return family.resolverPrototype
}

const isMember = (key: string): boolean => key === 'get' || key === 'knowsKey'

/** Reads services by name, as `serviceProperties` does, in half the stack that a proxy among the prototypes takes. */
const byName: ProxyHandler<Resolver> = {
  get: (c, key): unknown => (isProbe(key) || isMember(key) ? Reflect.get(c, key) : readAndLearn(c, key)),
}

/** A factory's first run finds no getters, and most factories have no second. */
export const resolverFor = (view: View): object =>
  view.build !== undefined && view.build.definition.hasGetters === false
    ? new Proxy(new Resolver(Resolver.prototype, view), byName)
    : new Resolver(prototypeIn(view.catalog.family), view)
