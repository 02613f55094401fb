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

/** Makes a build an instance. It is cached before its factory runs, so a request that comes back to it finds the cycle. */
const makeInstance = (build: Build, slot: Slot | undefined): void => {
  const { definition, scope, owner, asker, task } = build
  const { home } = definition
  if (slot !== undefined) {
    // Whichever scope or child asked first, a container's instances never see it.
    build.scope = home.view.scope
    build.asked = home
    build.keeper = home.keeper
    build.slot = slot
    slot.instance = build
  } else if (definition.lifetime === 'scoped' && scope !== undefined) {
    build.keeper = scope.keeper
    build.slot = definition.slot
    scope.instances.set(definition, build)
  } else {
    build.keeper = keeperOf(build)
  }
  build.isPending = true
  build.isRefreshed = definition.refresh !== undefined
  // A default method name also suits objects that other services made and nobody closes, so it has to know those.
  if (typeof definition.dispose === 'string') build.reached = []
  noteNeed(build, owner, asker)
  build.owner = build
  if (task !== undefined) task.run.noteBuilt(build)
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

export const supply = (definition: Definition, view: View, asker: Build | undefined, args: Args): unknown => {
  const { lifetime } = definition
  let slot: Slot | undefined
  let cached: Build | undefined
  if (lifetime === 'prototype') {
    if (definition.isOwned === false) return run(newBuild(definition, view, asker, args), definition.inner)
  } else if (lifetime === 'multiton') {
    slot = slotFor(definition, args)
    cached = slot.instance
  } else if (args.length > 0) {
    throw argumentsRefusedError(pathOf(asker, definition.fullname), definition.kind)
  } else if (lifetime === 'singleton') {
    slot = definition.slot
    cached = slot.instance
  } else if (view.scope === undefined) {
    refuseUnscoped(pathOf(asker ?? view.build, definition.fullname), ownerFor(definition, view, asker))
  } else {
    cached = view.scope.instances.get(definition)
    if (cached !== undefined && cached.slot !== definition.slot) cached = undefined
  }

  if (cached === undefined) {
    const isForItsStart = definition.kind !== 'async' || taskFor(view, asker)?.definition === definition
    if (!isForItsStart) refuseUnstarted(definition, view, asker)
    const instance = newBuild(definition, view, asker, args)
    makeInstance(instance, slot)
    instance.value = run(instance, definition.inner, definition.finish)
    return instance.value
  }

  if (cached.isPending === true) {
    refuseCycle(cached, asker)
    if (definition.kind === 'async') refuseUnstarted(definition, view, asker)
  }
  if (asker !== undefined && asker.task !== undefined) asker.task.noteReused(cached, asker)
  noteNeed(cached, ownerFor(definition, view, asker), asker)
  if (definition.refresh !== undefined) definition.refresh(cached)
  return cached.value
}
