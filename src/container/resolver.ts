import type { Build } from '../pipeline/build.js'
import type { Catalog } from './catalog.js'
import { get, getProperty } from './lookup.js'
import { findDefinition } from './paths.js'
import type { ScopeState } from './scope.js'
import { addServiceProperties, VIEW, type View } from './view.js'

/** A factory's `c`, and a namespace as seen from a `c` or a scope. */
export class Resolver {
  readonly #catalog: Catalog
  readonly #scope: ScopeState | undefined
  readonly #build: Build | undefined

  static {
    addServiceProperties(this, 'Resolver', (self, name) =>
      #catalog in self ? getProperty(self.#catalog, self.#scope, self.#build, name) : undefined,
    )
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
    return (name) => !!(this.#scope?.keys.includes(name) || findDefinition(this.#catalog, name))
  }
}
