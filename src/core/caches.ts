// The middle of every pipeline: gives out the cached instance, or builds one.
import { argumentsRefusedError, cycleError, notStartedError, scopeRequiredError } from '../support/messages.js'
import { keeperOf, newBuild, ownerFor, taskFor } from './build.js'
import { lineageOf, pathOf } from './lineage.js'
import { noteFinished, noteNeed, routeTo } from './needs.js'
import type { Args, Build, Definition, Finish, Slot, View } from './records.js'
import { run } from './run.js'
import { slotFor } from './slots.js'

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

/** Puts a build in its cache before it runs, so that a request which comes back to it finds the cycle. */
const cache = (build: Build, slot: Slot): void => {
  const { definition, scope } = build
  build.slot = slot
  if (definition.lifetime === 'scoped' && scope !== undefined) {
    build.keeper = scope.keeper
    scope.instances.set(definition, build)
  } else {
    // Whichever scope or child asked first, a container's instances never see it.
    build.scope = definition.home.view.scope
    build.asked = definition.home
    build.keeper = definition.home.keeper
    slot.instance = build
  }
}

const newInstance = (definition: Definition, view: View, asker: Build | undefined, args: Args, slot: Slot): Build => {
  const instance = newBuild(definition, view, asker, args)
  const { owner, task } = instance
  if (definition.kind === 'async' && task?.definition !== definition) refuseUnstarted(definition, view, asker)
  if (definition.lifetime === 'prototype') instance.keeper = keeperOf(instance)
  else cache(instance, slot)
  instance.isPending = true
  instance.isRefreshed = definition.refresh !== undefined
  // A default method name also suits objects that other services made and nobody closes, so it has to know those.
  if (typeof definition.dispose === 'string') instance.reached = []
  noteNeed(instance, owner, asker)
  instance.owner = instance
  if (task !== undefined) task.run.noteBuilt(instance)
  return instance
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

const cachedInScope = (definition: Definition, view: View, asker: Build | undefined): Build | undefined => {
  if (view.scope === undefined) {
    refuseUnscoped(pathOf(asker ?? view.build, definition.fullname), ownerFor(definition, view, asker))
  }
  const cached = view.scope.instances.get(definition)
  return cached !== undefined && cached.slot === definition.slot ? cached : undefined
}

export const supply = (definition: Definition, view: View, asker: Build | undefined, args: Args): unknown => {
  const { lifetime } = definition
  if (lifetime === 'prototype') {
    if (definition.isOwned === false) return run(newBuild(definition, view, asker, args), definition.inner)
  } else if (args.length > 0 && lifetime !== 'multiton') {
    throw argumentsRefusedError(pathOf(asker, definition.fullname), definition.kind)
  }
  const slot = lifetime === 'multiton' ? slotFor(definition, args) : definition.slot
  const cached = lifetime === 'scoped' ? cachedInScope(definition, view, asker) : slot.instance
  if (cached !== undefined) return reuse(cached, view, asker)

  const instance = newInstance(definition, view, asker, args, slot)
  instance.value = run(instance, definition.inner, definition.finish)
  return instance.value
}
