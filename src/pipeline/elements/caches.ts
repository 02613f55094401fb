import { type Build, evict, isInstance, lineageOf, newBuild, pathOf, type Slot, STARTING, type Step } from '../build.js'
import { argumentsRefusedError, cycleError, notStartedError, scopeRequiredError } from '../failures.js'
import { begin, emptySlot, keepInFlight, settle } from '../instances.js'
import { noteNeed, routeTo } from '../needs.js'
import { isPromise } from '../promises.js'
import { resume } from '../stack.js'

function reuse(instance: Build, build: Build): unknown {
  const { point, asker } = build
  if (instance.pending) {
    const route = asker && routeTo(instance, lineageOf(asker))
    if (route) throw cycleError([...pathOf(asker), ...route])
    if (point.kind === 'async' && build.args !== STARTING) throw notStartedError(pathOf(build))
  }
  noteNeed(instance, build.owner, asker)
  // The value of an async service is yet to be put in the place of its promise.
  if (!instance.pending || point.kind !== 'async') point.interception?.refresh(instance)
  point.markReady(instance)
  if (!isInstance(build)) build.value = instance.value
  return instance.value
}

function startInstance(build: Build, slot: Slot): void {
  if (build.point.kind === 'async' && build.args !== STARTING) throw notStartedError(pathOf(build))
  begin(build, slot)
  build.point.interception?.covered.add(build)
}

function finishInstance(build: Build, result: unknown): unknown {
  // The instance may outlive the child container that asked for it.
  build.asked = build.point.home
  if (build.point.kind !== 'value' && isPromise(result)) return keepInFlight(build, result)
  build.value = result
  settle(build)
  return result
}

/** An element outside the cache has called `next` again, and one build cannot be two instances. */
function again(build: Build, step: Step): unknown {
  return resume(newBuild(build.point, build.asked, build.scope, build, build.args), step)
}

/** The three caches differ only in where they look. */
export function cache(slotFor: (build: Build) => Slot, next: Step): Step {
  return function step(build): unknown {
    const slot = slotFor(build)
    const found = build.scope ? build.scope.find(slot) : slot.instance
    if (found) return reuse(found, build)
    if (isInstance(build)) return again(build, step)
    startInstance(build, slot)
    try {
      return finishInstance(build, next(build))
    } catch (error) {
      evict(build)
      throw error
    }
  }
}

function refuseArguments(build: Build): void {
  if (build.args.length > 0) throw argumentsRefusedError(pathOf(build))
}

/** Whichever scope asked first, a container's instances never see it: so this and the next one drop the scope. */
export function singletonSlot(build: Build): Slot {
  refuseArguments(build)
  build.scope = undefined
  return build.point.slot
}

export function multitonSlot(build: Build): Slot {
  const { point, args } = build
  const { key } = point.settings
  let { slot } = point
  for (const arg of key ? [key(...args)] : args) {
    const branches = (slot.byArgument ??= new Map<unknown, Slot>())
    branches.set(arg, (slot = branches.get(arg) ?? emptySlot()))
  }
  build.scope = undefined
  return slot
}

export function scopedSlot(build: Build): Slot {
  refuseArguments(build)
  if (!build.scope) throw scopeRequiredError(pathOf(build), build.owner)
  return build.point.slot
}
