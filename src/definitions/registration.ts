import { NO_ARGS } from '../core/build.js'
import type { Build, Definition } from '../core/records.js'
import { resolve } from '../core/resolve.js'
import { ArgumentError } from '../support/errors.js'
import { type Bag, type Callable, expectFunction, expectName, isFunction, refuse } from '../support/guards.js'
import { lend, lendWithOutcome } from '../closing/owners.js'
import { bindAction, takeOver } from '../closing/ownership.js'
import type { Place } from '../start/plan.js'
import { disposedError } from '../support/messages.js'
import { closestName } from '../support/suggestion.js'
import { HOOKS } from './hooks.js'
import { NO_SETTINGS, readSettings, withDefaults } from './options.js'
import { expectDefinition } from './paths.js'
import { Point } from './point.js'
import type { ContainerState } from './state.js'

function checkReplace(home: ContainerState, name: string, replace: boolean): void {
  if (replace === !!home.definitions[name]) return
  const closest = replace && closestName(name, Object.keys(home.definitions))
  const problem = replace
    ? `is not registered here, so it cannot be replaced.${closest ? ` Did you mean "${closest}"?` : ''}`
    : 'is registered already. Rename one, or give it replace: true.'
  throw new ArgumentError(`"${home.qualify(name)}" ${problem}`)
}

/**
 * Whether a definition has to keep the one that it replaces. Replacing again and again must not keep them all, and only
 * the source shows that a factory cannot reach `c`: one with rest or default parameters has a length of 0 too.
 */
const mayAskForReplaced = ({ kind, factory }: Point): boolean =>
  kind !== 'value' && !/^(async )?\(\) ?=>/.test(String(factory))

function succeed(point: Point, old: Point): void {
  if (old.namespace || point.kind === 'namespace') {
    throw new ArgumentError(`"${point.fullname}" cannot be both a namespace and a service. Rename one.`)
  }
  point.position = old.position
  point.startPlace = old.startPlace
  point.adapt = old.adapt
  if (point.adapt) point.pipeline.apply()
  if (mayAskForReplaced(point)) point.replaced = old
}

function placeFor({ home, position, given, startPlace: inherited }: Point): Place {
  return {
    positions: inherited?.positions ?? [...home.family.blocks, position],
    after: given.after ? [...given.after] : inherited?.after,
    followsEarlier: !given.after,
  }
}

/** Makes a definition and checks everything about it, but does not change the container. */
function prepare(
  catalog: ContainerState,
  path: unknown,
  kind: Definition['kind'],
  factory: unknown,
  options: unknown,
): Point {
  let name = expectName(path)
  let home = catalog
  if (name.includes('.') && catalog.keeper.isOpen) {
    const target = expectDefinition(catalog, name, true)
    home = target.home
    name = target.name
  }
  if (!home.keeper.isOpen) throw disposedError(`register "${name}"`)
  if (kind === 'async' && HOOKS.includes(name)) refuse('An async service', 'other than a hook', name)
  const old = home.definitions[name]
  // A scoped service that became a singleton by omission would be shared between requests.
  const defaults = old?.settings.model?.startsWith('scoped') ? { ...home.defaults, model: 'scoped' } : home.defaults
  const given = options === undefined ? NO_SETTINGS : readSettings(home.qualify(name), kind, options)
  const hasNoOptions = given === NO_SETTINGS && defaults === NO_SETTINGS
  const settings = hasNoOptions ? NO_SETTINGS : withDefaults(home.qualify(name), kind, given, defaults)
  const checked = isFunction(factory) ? factory : expectFunction(`The factory of "${home.qualify(name)}"`, factory)
  const replace = given.replace ?? catalog.defaults.replace
  if (replace !== undefined && kind !== 'namespace') checkReplace(home, name, replace)

  const point = new Point(home, name, kind, checked, settings, given)
  if (old) succeed(point, old)
  if (kind === 'async') point.startPlace = placeFor(point)
  if (settings.elements) for (const element of settings.elements) point.pipeline.add(element)
  return point
}

function commit(point: Point): Point {
  point.home.set(point.name, point)
  return point
}

export const define = (
  catalog: ContainerState,
  path: unknown,
  kind: Definition['kind'],
  factory: unknown,
  options: unknown,
): Point => commit(prepare(catalog, path, kind, factory, options))

export function defineTable(catalog: ContainerState, table: Bag, options: unknown): void {
  Reflect.ownKeys(table)
    .filter((name) => Object.prototype.propertyIsEnumerable.call(table, name))
    .map((name) => prepare(catalog, name, 'factory', table[name], options))
    .forEach(commit)
}

const alwaysAsync =
  (factory: Callable): Callable =>
  async (...args) =>
    await factory(...args)

export function defineAsync(catalog: ContainerState, name: unknown, factory: unknown, options: unknown): void {
  const point = prepare(catalog, name, 'async', factory, options)
  point.factory = alwaysAsync(point.factory)
  commit(point)
}

export function defineValue(catalog: ContainerState, name: unknown, value: unknown, options: unknown): void {
  // A fork runs this again, for itself.
  const handOut = (_: unknown, point: unknown): unknown => {
    lendWithOutcome((point as Point).home.keeper, value)
    return value
  }
  const point = prepare(catalog, name, 'value', handOut, options)
  const { dispose, stop } = point.given
  for (const action of [dispose, stop]) if (action) bindAction(action, value, point.fullname)
  commit(point)
  lend(point.home.keeper, value)
  if (!dispose && !stop) return
  // It is open already, so it is closed even if nobody asks for it.
  resolve(point, point.home.view, NO_ARGS)
  takeOver(point.slot.instance as Build, value, false)
}
