import { isObject, refuse } from '../guards.js'
import type { Build, Slot } from '../pipeline/build.js'
import { disposedError } from '../pipeline/failures.js'
import { generation } from '../pipeline/generation.js'
import { Keeper, type PipelineScope } from '../pipeline/keeper.js'
import { ASYNC_DISPOSE } from '../pipeline/ownership.js'
import type { Catalog } from './catalog.js'
import { dispose } from './disposal.js'
import { get, getProperty } from './lookup.js'
import { knowsKey } from './resolver.js'
import { layoutFor, type ValueKey } from './scope-layout.js'
import { READ, serviceProperties } from './service-properties.js'
import { VIEW, type View } from './view.js'

const LONGEST_SCAN = 12

/** The instances and values of one scope. */
export class ScopeState implements PipelineScope {
  readonly facade: Scope
  readonly keeper: Keeper
  /** One for each of `values`. */
  readonly keys: ValueKey[]
  readonly values: unknown[]
  /** The generation in which requests may skip the checks for overrides and disposal, or -1. */
  plainIn: number
  /** Its instances are a list, and only those beyond the first few go in an index: a `Map` is slow to make. */
  private newest: Build | undefined = undefined
  private count = 0
  private index: Map<Slot | undefined, Build> | undefined = undefined

  constructor(
    readonly catalog: Catalog,
    outer: ScopeState | undefined,
    given: unknown = {},
  ) {
    this.keeper = new Keeper((outer ?? catalog).keeper)
    if (!this.keeper.isOpenTo(undefined)) throw disposedError('open a scope')
    if (!isObject(given)) refuse('The values of a scope', 'an object', given)
    const { keys, overrides } = layoutFor(catalog, given)
    // This loop is faster than `Object.values`.
    // oxlint-disable-next-line unicorn/no-new-array
    const values = new Array<unknown>(keys.length)
    let count = 0
    for (const name in given) if (Object.prototype.hasOwnProperty.call(given, name)) values[count++] = given[name]
    // The first match wins, so the outer scope's values go last.
    this.keys = outer === undefined ? keys : [...keys, ...outer.keys]
    this.values = outer === undefined ? values : [...values, ...outer.values]
    this.plainIn = overrides === false && outer === undefined && catalog.keeper.state === 'open' ? generation : -1
    this.facade = new Scope(this)
  }

  indexOf(key: ValueKey): number {
    for (let index = 0; index < this.keys.length; index++) if (this.keys[index] === key) return index
    return -1
  }

  find(slot: Slot): Build | undefined {
    const indexed = this.index?.get(slot)
    let instance = indexed?.slot === slot ? indexed : this.newest
    while (instance !== undefined && instance.slot !== slot) instance = instance.older
    return instance
  }

  keep(instance: Build): void {
    if (this.count++ < LONGEST_SCAN) {
      instance.older = this.newest
      this.newest = instance
    } else {
      ;(this.index ??= new Map()).set(instance.slot, instance)
    }
  }

  lends(value: unknown): boolean {
    return value === this.facade || this.values.includes(value)
  }
}

class Scope {
  readonly #state: ScopeState

  static {
    Object.setPrototypeOf(this.prototype, serviceProperties)
  }

  constructor(state: ScopeState) {
    this.#state = state
  }

  get [VIEW](): View {
    return { catalog: this.#state.catalog, scope: this.#state }
  }

  get(name: unknown, ...args: unknown[]): unknown {
    const state = this.#state
    const own = args.length === 0 && state.plainIn === generation ? state.catalog.shortcut(name) : undefined
    if (own !== undefined && own.namespace === undefined) return own.serve(state.catalog, state, undefined)
    return get(state.catalog, state, undefined, name, args)
  }

  knowsKey(name: string): boolean {
    return knowsKey(this[VIEW], name)
  }

  createScope(values?: unknown): Scope {
    return new ScopeState(this.#state.catalog, this.#state, values).facade
  }

  dispose(): Promise<void> {
    this.#state.plainIn = -1
    return dispose(this.#state.keeper)
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return this.dispose()
  }

  [READ](name: string): unknown {
    return getProperty(this.#state.catalog, this.#state, undefined, name)
  }
}
