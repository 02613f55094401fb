import type { Build } from '../pipeline/build.js'
import type { Catalog } from './catalog.js'
import type { Definition } from './definition.js'
import { generation } from './generation.js'
import { linkFor } from './links.js'
import { get, getProperty } from './lookup.js'
import { findDefinition } from './paths.js'
import type { ScopeState } from './scope.js'
import { isProbe, READ, serviceProperties } from './service-properties.js'
import { VIEW, type View } from './view.js'

export const knowsKey = (catalog: Catalog, scope: ScopeState | undefined, name: string): boolean =>
  !!(scope?.keys.includes(name) || findDefinition(catalog, name))

/** A factory's `c`, and a namespace as seen from a `c` or a scope. */
export class Resolver {
  readonly #catalog: Catalog
  readonly #scope: ScopeState | undefined
  readonly #build: Build | undefined

  static {
    Object.setPrototypeOf(this.prototype, serviceProperties)
  }

  constructor(catalog: Catalog, scope: ScopeState | undefined, build: Build | undefined) {
    this.#catalog = catalog
    this.#scope = scope
    this.#build = build
  }

  get [VIEW](): View {
    return { catalog: this.#catalog, scope: this.#scope, build: this.#build }
  }

  // Both are bound, since factories destructure `c`.
  get get(): (name: string, ...args: unknown[]) => unknown {
    return (name, ...args) => get(this.#catalog, this.#scope, this.#build, name, args)
  }

  get knowsKey(): (name: string) => boolean {
    return (name) => knowsKey(this.#catalog, this.#scope, name)
  }

  [READ](name: string): unknown {
    const catalog = this.#catalog
    const scope = this.#scope
    const build = this.#build
    // What `getProperty` comes to for a factory that asks its own container, while nothing is closing or overridden.
    if (build !== undefined && build.point.home === catalog && (scope === undefined || scope.plainIn === generation)) {
      const { target, direct } = linkFor(build.point as Definition, name)
      if (direct === true) return (target as Definition).serve(catalog, scope, build)
      const index = target === undefined && scope !== undefined ? scope.indexOf(name) : -1
      if (index >= 0) return scope?.values[index]
    }
    return getProperty(catalog, scope, build, name)
  }
}

export const isResolverMember = (key: string | symbol): key is symbol =>
  isProbe(key) || key === 'get' || key === 'knowsKey'

const forwarding: ProxyHandler<Resolver> = {
  get: (resolver, key): unknown => (isResolverMember(key) ? Reflect.get(resolver, key) : resolver[READ](key)),
}

/** The same `c`, for deep graphs: V8 takes half the stack to reach a proxy that is not in a prototype chain. */
export const behindProxy = (resolver: Resolver): object => new Proxy(resolver, forwarding)
