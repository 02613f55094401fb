import type { Build } from '../pipeline/build.js'
import { generation } from '../pipeline/generation.js'
import type { Catalog } from './catalog.js'
import type { Definition } from './definition.js'
import { linkFor } from './links.js'
import { get, getProperty } from './lookup.js'
import { findDefinition } from './paths.js'
import type { ScopeState } from './scope.js'
import { isProbe, READ, serviceProperties } from './service-properties.js'
import { VIEW, type View } from './view.js'

export const knowsKey = ({ catalog, scope }: View, name: string): boolean =>
  !!(scope?.keys.includes(name) || findDefinition(catalog, name))

/** The members of every resolver. Both are bound, since factories destructure `c`. */
abstract class Members {
  static {
    Object.setPrototypeOf(this.prototype, serviceProperties)
  }

  abstract get [VIEW](): View

  get get(): (name: string, ...args: unknown[]) => unknown {
    const { catalog, scope, build } = this[VIEW]
    return (name, ...args) => get(catalog, scope, build, name, args)
  }

  get knowsKey(): (name: string) => boolean {
    return (name) => knowsKey(this[VIEW], name)
  }
}

/** Any container, as seen from a scope or on behalf of a build: a namespace read from `c`, for one. */
export class Resolver extends Members {
  readonly #view: View

  constructor(view: View) {
    super()
    this.#view = view
  }

  get [VIEW](): View {
    return this.#view
  }

  [READ](name: string): unknown {
    return getProperty(this.#view.catalog, this.#view.scope, this.#view.build, name)
  }
}

/** The usual `c`: the factory's own container, in the scope of its build. */
export class FactoryResolver {
  readonly #build: Build

  static {
    // Not `extends`, because V8 is slow to construct a derived class.
    Object.setPrototypeOf(this.prototype, Members.prototype)
  }

  constructor(build: Build) {
    this.#build = build
  }

  get [VIEW](): View {
    const build = this.#build
    return { catalog: build.point.home as Catalog, scope: build.scope as ScopeState | undefined, build }
  }

  [READ](name: string): unknown {
    const build = this.#build
    const asking = build.point as Definition
    const scope = build.scope as ScopeState | undefined
    // What `getProperty` comes to while nothing is closing or overridden.
    if (scope === undefined || scope.plainIn === generation) {
      const { target, direct } = linkFor(asking, name)
      if (direct === true) return (target as Definition).serve(asking.home, scope, build)
      const index = target === undefined && scope !== undefined ? scope.indexOf(name) : -1
      if (index >= 0) return scope?.values[index]
    }
    return getProperty(asking.home, scope, build, name)
  }
}

export const isResolverMember = (key: string | symbol): key is symbol =>
  isProbe(key) || key === 'get' || key === 'knowsKey'

const forwarding: ProxyHandler<Resolver | FactoryResolver> = {
  get: (resolver, key): unknown => (isResolverMember(key) ? Reflect.get(resolver, key) : resolver[READ](key)),
}

/** The same `c`, for deep graphs: V8 takes half the stack to reach a proxy that is not in a prototype chain. */
export const behindProxy = (resolver: Resolver | FactoryResolver): object => new Proxy(resolver, forwarding)
