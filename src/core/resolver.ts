// `c`, and the service properties that containers and scopes share with it.
import { expectName, TOOL_PROBE } from '../support/guards.js'
import { NO_ARGS } from './build.js'
import type { Family } from './catalog.js'
import { assign, type Facade, isProbe, printable, VIEW, WithPrototype } from './facades.js'
import { followPath, knowsKey, meantBy, viewInside } from './lookup.js'
import type { Args, Definition, View } from './records.js'
import { resolve } from './resolve.js'
import { running } from './lineage.js'

/** V8 keeps a prototype fast up to about a thousand properties. */
const MOST_GETTERS = 1000

/** A facade's method that gives a name a getter, if that pays. */
export const LEARN = Symbol('learn')

/** `resolve`, for a user: a namespace that is read from a `c` or a scope is a resolver. */
export const give = (definition: Definition, view: View, args: Args): unknown => {
  const service = resolve(definition, view, args)
  return definition.namespace === undefined || view === view.catalog.view
    ? service
    : resolverFor(viewInside(view, definition, service))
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
  return isAlone && found.ready !== undefined && found.home.keeper.isSurelyOpen === true
    ? found.ready.value
    : giveFound(view, found, args)
}

/** Unknown names read as `undefined`, because printers and test tools try many; but not for a running factory. */
function readOther(view: View, name: string, isMultiton: boolean): unknown {
  if (isMultiton) return (...args: unknown[]) => get(view, name, args)
  return view.build?.open && !TOOL_PROBE.test(name) ? get(view, name, NO_ARGS) : undefined
}

export const read = (view: View, name: string, found: Definition | undefined): unknown => {
  const definition = found === undefined ? undefined : meantBy(view, found)
  if (definition === undefined || definition.lifetime === 'multiton') return readOther(view, name, !!definition)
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
  const found = view?.catalog.find(name)
  if (found !== undefined) facade[LEARN]?.(name)
  return view && read(view, name, found)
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
    const { family } = this.#view.catalog
    addGetter(prototypeIn(family), family, name, (c: Resolver) => c.#view)
  }

  static readonly firstRun: ProxyHandler<Resolver> = {
    get(c, key): unknown {
      const found = isProbe(key) || key === 'get' || key === 'knowsKey' ? undefined : c.#view.catalog.find(key)
      if (found === undefined) return Reflect.get(c, key)
      if (c.#view.build?.definition.runs === 1) c[LEARN](key as string)
      return read(c.#view, key as string, found)
    },
  }
}
Object.setPrototypeOf(Resolver.prototype, serviceProperties)

const prototypeIn = (family: Family): object =>
  (family.resolverPrototype ??= Object.create(Resolver.prototype) as object)

/** Most factories run once, and a prototype that V8 has not met costs them far more than a plain proxy does. */
export const resolverFor = (view: View): object => {
  if (view.build !== undefined && view.build.definition.runs < 2)
    return new Proxy(new Resolver(Resolver.prototype, view), Resolver.firstRun)
  return new Resolver(prototypeIn(view.catalog.family), view)
}
