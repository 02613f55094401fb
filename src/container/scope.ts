import { refuseUnscoped } from '../core/caches.js'
import { VIEW, WithPrototype } from '../core/facades.js'
import { knowsKey } from '../core/lookup.js'
import type { Build, Scope as ScopeRecord, View } from '../core/records.js'
import { refuseUnknown } from '../core/resolve.js'
import { pathOf } from '../core/lineage.js'
import { addGetter, get, LEARN } from '../core/resolver.js'
import { ignore } from '../support/promises.js'
import { isObject, refuse } from '../support/guards.js'
import { dispose } from '../closing/dispose.js'
import { Keeper } from '../closing/keeper.js'
import { disposedError } from '../support/messages.js'
import { disposable } from './disposable.js'
import { NO_SETTINGS } from '../definitions/options.js'
import { expectDefinition } from '../definitions/paths.js'
import { Point } from '../definitions/point.js'
import type { ContainerState } from '../definitions/state.js'

function refuseMissingValue(build: Build): never {
  const { definition, asked, scope, asker, owner } = build
  if (!scope) refuseUnscoped(pathOf(build), owner)
  return refuseUnknown({ catalog: asked, scope, build: asker }, definition.name, pathOf(build))
}

/** A value of a new name gets a definition to override. */
function defineScopeValue(catalog: ContainerState, name: string): Point {
  const point = new Point(catalog.root as ContainerState, name, 'given', ignore, NO_SETTINGS, NO_SETTINGS)
  point.outer = refuseMissingValue
  catalog.family.scopeValues[name] = point
  return point
}

/** The position of the service that a value overrides. */
function positionFor(catalog: ContainerState, name: string): number {
  let found = catalog.find(name)
  if (found === undefined && name.includes('.')) found = expectDefinition(catalog, name, true)
  found ??= defineScopeValue(catalog, name)
  if (found.namespace !== undefined || found.lifetime === 'multiton') {
    refuse('What a scope overrides', 'a service other than a namespace or multiton', name)
  }
  return found.position
}

export function createScope({ catalog, scope: outer }: View, given: unknown = {}): object {
  const keeper = new Keeper((outer ?? catalog).keeper, true)
  if (!keeper.isOpenTo(undefined)) throw disposedError('open a scope')
  if (!isObject(given)) refuse('The values of a scope', 'an object', given)
  let values = outer?.values
  for (const name in given) {
    if (!Object.prototype.hasOwnProperty.call(given, name)) continue
    values = { position: positionFor(catalog as ContainerState, name), value: given[name], next: values }
  }
  const { family } = catalog
  family.scopePrototype ??= Object.create(Scope.prototype) as object
  const scope: ScopeRecord = { facade: undefined, keeper, values, instances: new Map() }
  scope.facade = new Scope(family.scopePrototype, { catalog, scope, build: undefined })
  return scope.facade
}

/** The members of a scope. */
class Scope extends WithPrototype {
  readonly #view: View

  constructor(prototype: object, view: View) {
    super(prototype)
    this.#view = view
  }

  get [VIEW](): View | undefined {
    return #view in this ? this.#view : undefined
  }

  [LEARN](name: string): void {
    addGetter(Object.getPrototypeOf(this) as object, this.#view.catalog.family, name, (scope: Scope) => scope.#view)
  }

  get(name: unknown, ...args: unknown[]): unknown {
    return get(this.#view, name, args)
  }

  knowsKey(name: unknown): boolean {
    return knowsKey(this.#view, name)
  }

  createScope(values?: unknown): object {
    return createScope(this.#view, values)
  }

  dispose(options?: unknown): Promise<void> {
    return dispose((this.#view.scope as ScopeRecord).keeper, options)
  }
}
Object.setPrototypeOf(Scope.prototype, disposable)
