// The middle of every pipeline: gives out the cached instance, or builds one.
import type { Keeper } from '../closing/keeper.js'
import { argumentsRefusedError, cycleError, notStartedError, scopeRequiredError } from '../support/messages.js'
import { keeperOf, newBuild, ownerFor, taskFor } from './build.js'
import { lineageOf, pathOf } from './lineage.js'
import { noteFinished, noteNeed, routeTo } from './needs.js'
import type { Args, Build, Definition, Finish, View } from './records.js'
import { run } from './run.js'
import { slotFor } from './slots.js'

type Supply = (definition: Definition, view: View, asker: Build | undefined, args: Args) => unknown

export function refuseUnscoped(path: string[], owner: Build | undefined): never {
  const holder = owner?.definition
  throw scopeRequiredError(path, holder?.isOwned ? undefined : holder?.fullname)
}

/** Throws if waiting for a pending instance would never end. */
function refuseCycle(pending: Build, asker: Build | undefined): void {
  const cycle = asker && routeTo(pending, lineageOf(asker))
  if (cycle) throw cycleError(pathOf(asker, ...cycle))
}

function refuseUnstarted(definition: Definition, view: View, asker: Build | undefined): never {
  const isOwnRequest = view.build?.definition === definition
  const from = isOwnRequest ? asker : (asker ?? view.build)
  throw notStartedError(pathOf(from, definition.fullname), taskFor(view, asker)?.adviceFor(definition))
}

/** Builds an instance. It is in its cache by now, so that a request which comes back to it finds the cycle. */
const buildInstance = (instance: Build, keeper: Keeper): unknown => {
  const { definition, owner, asker, task } = instance
  instance.keeper = keeper
  instance.isPending = true
  instance.isRefreshed = definition.refresh !== undefined
  // A default method name also suits objects that other services made and nobody closes, so it has to know those.
  if (typeof definition.dispose === 'string') instance.reached = []
  noteNeed(instance, owner, asker)
  instance.owner = instance
  if (task !== undefined) task.run.noteBuilt(instance)
  instance.value = run(instance, definition.inner, definition.finish)
  return instance.value
}

/** The end of an instance's first run. */
export const keep: Finish = (instance, value) => {
  const { definition } = instance
  instance.isPending = false
  noteFinished(instance)
  // Dependents of an async service get its value. Those of any other keep getting its promise.
  if (definition.kind === 'async') instance.value = value
  const isInSlot = definition.slot.instance === instance && definition.lifetime === 'singleton'
  if (isInSlot && definition.outer === undefined && definition.refresh === undefined) definition.ready = instance
}

const reuse = (instance: Build, view: View, asker: Build | undefined): unknown => {
  const { definition } = instance
  if (instance.isPending === true) {
    refuseCycle(instance, asker)
    if (definition.kind === 'async') refuseUnstarted(definition, view, asker)
  }
  if (asker !== undefined && asker.task !== undefined) asker.task.noteReused(instance, asker)
  noteNeed(instance, ownerFor(definition, view, asker), asker)
  if (definition.refresh !== undefined) definition.refresh(instance)
  return instance.value
}

const supplyFromContainer: Supply = (definition, view, asker, args) => {
  const slot = definition.lifetime === 'multiton' ? slotFor(definition, args) : definition.slot
  if (slot.instance !== undefined) return reuse(slot.instance, view, asker)
  const isForItsStart = taskFor(view, asker)?.definition === definition
  if (definition.kind === 'async' && !isForItsStart) refuseUnstarted(definition, view, asker)

  const { home } = definition
  const instance = newBuild(definition, view, asker, args)
  // Whichever scope or child asked first, a container's instances never see it.
  instance.scope = home.view.scope
  instance.asked = home
  instance.slot = slot
  slot.instance = instance
  return buildInstance(instance, home.keeper)
}

const supplyFromScope: Supply = (definition, view, asker, args) => {
  const { scope } = view
  if (scope === undefined) {
    refuseUnscoped(pathOf(asker ?? view.build, definition.fullname), ownerFor(definition, view, asker))
  }
  const cached = scope.instances.get(definition)
  if (cached !== undefined && cached.slot === definition.slot) return reuse(cached, view, asker)

  const instance = newBuild(definition, view, asker, args)
  instance.slot = definition.slot
  scope.instances.set(definition, instance)
  return buildInstance(instance, scope.keeper)
}

export const supply: Supply = (definition, view, asker, args) => {
  const { lifetime } = definition
  if (lifetime === 'prototype') {
    const build = newBuild(definition, view, asker, args)
    return definition.isOwned === true ? buildInstance(build, keeperOf(build)) : run(build, definition.inner)
  }
  if (args.length > 0 && lifetime !== 'multiton') {
    throw argumentsRefusedError(pathOf(asker, definition.fullname), definition.kind)
  }
  if (lifetime === 'scoped') return supplyFromScope(definition, view, asker, args)
  return supplyFromContainer(definition, view, asker, args)
}
