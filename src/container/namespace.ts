import { NO_ARGS } from '../core/build.js'
import { resolve } from '../core/resolve.js'
import { type Callable, expectName, refuse } from '../support/guards.js'
import { lend } from '../closing/owners.js'
import { expectBlock } from '../definitions/blocks.js'
import { runWithDefaults } from '../definitions/defaults.js'
import { callHook } from '../definitions/hooks.js'
import { modelOf, readSettings, type Settings, withDefaults } from '../definitions/options.js'
import type { Point } from '../definitions/point.js'
import { define } from '../definitions/registration.js'
import { type ContainerState, stateOf } from '../definitions/state.js'

/** The recipe for a child container, and for a singleton namespace the child itself. */
export class Namespace {
  /** A block runs late, so its async services start in the place where it was written. */
  blocks: [positions: readonly number[], block: Callable][] = []
  child: ContainerState | undefined = undefined
  /** One child serves everyone, and starts, forks and closes with its parent. */
  readonly isShared: boolean

  constructor(
    private readonly point: Point,
    readonly defaults: Settings,
    readonly createContainer: Callable,
  ) {
    this.isShared = modelOf(point.settings).route.lifetime === 'singleton'
  }

  /** The child, for a look at its definitions. Of a namespace that is not shared, it is a throwaway. */
  open(): ContainerState {
    const { point } = this
    return this.isShared ? (this.child ?? stateOf(resolve(point, point.home.view, NO_ARGS))) : this.create()
  }

  create(): ContainerState {
    const { home, name } = this.point
    const made = callHook(home, 'namespaceImplFactory', this.createContainer, home.facade, name)
    const catalog = stateOf(made, 'What namespaceImplFactory returns')
    catalog.facade = made
    if (catalog.defaults === home.defaults) catalog.defaults = this.defaults
    if (this.point.lifetime === 'prototype') catalog.throwaway = catalog
    // First, so that what a failing block has opened is still closed.
    if (this.isShared) this.closeWithParent(catalog)
    const { family } = catalog
    const outer = family.blocks
    try {
      for (const [positions, block] of this.blocks) {
        family.blocks = positions
        block(made)
      }
    } finally {
      family.blocks = outer
    }
    if (this.isShared) this.child = catalog
    return catalog
  }

  closeWithParent(child: ContainerState): void {
    const { keeper } = this.point.home
    lend(keeper, child.facade)
    keeper.addPart(child.keeper)
  }
}

function buildNamespace(_: unknown, point: unknown): object {
  const namespace = (point as Point).namespace as Namespace
  return (namespace.child ?? namespace.create()).facade
}

export interface NamespaceRequest {
  name: unknown
  block: unknown
  options: unknown
  /** Run the block now, not at first use, unless the model defers it. */
  atOnce: boolean
}

function extend(point: Point, options: unknown): void {
  const { fullname, pipeline } = point
  const { name } = modelOf(point.settings)
  const { model, elements } = withDefaults(fullname, 'namespace', readSettings(fullname, 'namespace', options), {
    model: name,
  })
  if (model !== name) refuse(`The model of "${fullname}"`, name, model)
  pipeline.attempt(() => elements?.forEach((element) => pipeline.add(element)))
}

/** Declares a namespace, or extends the one of that name. */
export function defineNamespace(catalog: ContainerState, request: NamespaceRequest, createContainer: Callable): void {
  const name = expectName(request.name)
  if (name.includes('.')) refuse('The name of a namespace', 'free of dots', name)
  const given = request.block === undefined ? undefined : expectBlock(`"${catalog.qualify(name)}"`, request.block)
  const existing = catalog.definitions[name]
  if (existing?.namespace) extend(existing, request.options)
  const point = existing?.namespace ? existing : define(catalog, name, 'namespace', buildNamespace, request.options)
  point.namespace ??= new Namespace(point, catalog.defaults, createContainer)
  const { namespace } = point
  if (!given) return

  // A guard against duplicates has to reach a namespace that was declared without it.
  const { replace } = catalog.defaults
  const guarded: Callable = (child) => runWithDefaults(stateOf(child), { ...stateOf(child).defaults, replace }, given)
  const block = replace === namespace.defaults.replace ? given : guarded
  const opensNow = request.atOnce && namespace.isShared && !point.isDeferred
  if (!namespace.child && !opensNow) {
    const position = ++catalog.family.clock
    namespace.blocks.push([[...catalog.family.blocks, position], block])
    return
  }
  try {
    block(namespace.open().facade)
  } catch (error) {
    if (!existing) catalog.set(name, undefined)
    throw error
  }
}
