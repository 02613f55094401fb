import { isObject, refuse } from '../guards.js'
import { disposedError, Keeper, type ScopeKeeper } from '../pipeline/keeper.js'
import { ASYNC_DISPOSE } from '../pipeline/ownership.js'
import type { Catalog } from './catalog.js'
import { dispose } from './disposal.js'
import { expectDefinition } from './paths.js'
import type { Position } from './position.js'
import { Resolver } from './resolver.js'

/** The instances and values of one scope. */
export class ScopeState extends Keeper implements ScopeKeeper {
  readonly facade: Scope
  /** For each of `values`, the service that it overrides, or its name if it overrides none. */
  readonly keys: (Position | string)[] = []
  readonly values: unknown[] = []

  constructor(
    readonly catalog: Catalog,
    outer: ScopeState | undefined,
    given: unknown = {},
  ) {
    super(outer ?? catalog.keeper)
    if (!this.isOpenTo(undefined)) throw disposedError('open a scope')
    if (!isObject(given)) refuse('The values of a scope', 'an object', given)
    for (const name of Object.keys(given)) {
      const definition = name.includes('.') ? expectDefinition(catalog, name, true) : catalog.lookup(name)
      if (definition?.namespace || definition?.has('multiton')) {
        refuse('What a scope overrides', 'a service other than a namespace or multiton', name)
      }
      if (!definition) catalog.scopeValueNames.add(name)
      this.keys.push(definition?.position ?? name)
      this.values.push(given[name])
    }
    // The first match wins, so the outer scope's values go last.
    if (outer) {
      this.keys.push(...outer.keys)
      this.values.push(...outer.values)
    }
    this.facade = new Scope(this)
  }

  lends(value: object): boolean {
    return value === this.facade || this.values.includes(value)
  }
}

class Scope extends Resolver {
  readonly #state: ScopeState

  constructor(state: ScopeState) {
    super(state.catalog, state, undefined)
    this.#state = state
  }

  createScope(values?: unknown): Scope {
    return new ScopeState(this.#state.catalog, this.#state, values).facade
  }

  dispose(): Promise<void> {
    return dispose(this.#state)
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return this.dispose()
  }
}
