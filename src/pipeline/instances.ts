import { type Build, evict, keeperOf, type Slot } from './build.js'
import { noteNeed } from './needs.js'
import { follow, ignore } from './promises.js'
import { track } from './stack.js'

/** Counts finished builds, so that disposal and a failed start know what came after what. */
export let clock = 0

export const tick = (): number => ++clock

export const emptySlot = (): Slot => ({ instance: undefined })

/** Makes a build an instance before its factory runs, so that a request which comes back to it finds the cycle. */
export function begin(build: Build, slot: Slot): void {
  noteNeed(build, build.owner, build.asker)
  build.owner = build
  build.slot = slot
  if (build.scope === undefined) slot.instance = build
  else build.scope.keep(build)
}

/** Its value is there. */
export function settle(instance: Build): void {
  instance.pending = false
  instance.finishedAt = tick()
  if (instance.scope !== undefined) return
  ;(instance.point.home.keeper.built ??= []).push(instance)
  instance.point.markReady(instance)
}

/** Caches a promise. Disposal waits for it, and a rejection leaves nothing in the cache. */
export function keepInFlight(instance: Build, promise: Promise<unknown>): unknown {
  const keeper = keeperOf(instance)
  const landed = promise.then(ignore, ignore).then(() => {
    keeper.inFlight?.delete(landed)
    keeper.report()
  })
  ;(keeper.inFlight ??= new Set()).add(landed)
  keeper.report()
  const keep = (value: unknown): unknown => {
    if (instance.point.kind === 'async') instance.value = value
    settle(instance)
    return value
  }
  const forget = (error: unknown): never => {
    evict(instance)
    throw error
  }
  return (instance.value = track(instance, follow(promise, keep, forget)))
}
