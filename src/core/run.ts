// Runs a build's pipeline, and watches the promise if it gives one.
import type { Keeper } from '../closing/keeper.js'
import { creationError, cycleError, depthError, disposedError } from '../support/messages.js'
import { ignore, isPromise, toHandOn } from '../support/promises.js'
import { keeperOf } from './build.js'
import { keepLineage, lineageOf, pathOf, pathTo, running } from './lineage.js'
import type { Build, Definition, Finish, Step } from './records.js'
import { evict } from './slots.js'

const DEPTH_LIMIT = 500

export function assertOpen(keeper: Keeper, { fullname }: Definition, from: Build | undefined): void {
  if (!keeper.isOpenTo(from)) throw disposedError(`get "${fullname}"`, pathTo(fullname, from))
}

/** Ends one of a build's calls or promises. */
const leave = (build: Build, result: unknown): void => {
  if (build.signals !== undefined) build.signals.keepWith(result)
  build.open--
  if (build.open > 0) return
  build.asker = undefined
  build.lineage = undefined
  build.promise = undefined
  if (build.task !== undefined) build.task = build.task.run.afterwards
}

/** Gives a failure its path. An instance that was to be finished leaves nothing in the cache. */
function fail(build: Build, error: unknown, finish: Finish | undefined): Error {
  if (finish) {
    build.isPending = false
    evict(build)
  }
  try {
    return creationError(pathOf(build), error)
  } finally {
    leave(build, undefined)
  }
}

/** Keeps a build open until its promise settles, and has disposal wait for it. */
const fly = (build: Build, promise: Promise<unknown>, finish: Finish | undefined): unknown => {
  const onError = (error: unknown): never => {
    keeper.land(link)
    if (homeLink !== undefined) homeKeeper.land(homeLink)
    // A dependent may keep the promise for a later call. One request's failure must not end the process meanwhile.
    if (build.definition.lifetime === 'scoped' && build.asker !== undefined) flight.landing.catch(ignore)
    throw fail(build, error, finish)
  }
  const onValue = (value: unknown): unknown => {
    try {
      if (finish !== undefined) finish(build, value, promise)
    } catch (error) {
      onError(error)
    }
    keeper.land(link)
    if (homeLink !== undefined) homeKeeper.land(homeLink)
    leave(build, value)
    return value
  }
  keepLineage(build)
  const flight = { build, landing: promise.then(onValue, onError) }
  const keeper = keeperOf(build)
  const link = keeper.expect(flight)
  // A prototype that is made for a child still needs the container or scope that its `c` reads from.
  const homeKeeper = (build.scope ?? build.catalog).keeper
  const homeLink = homeKeeper === keeper ? undefined : homeKeeper.expect(flight)
  build.promise = toHandOn(promise, flight.landing)
  return build.promise
}

/** Runs a step as `build`. Every factory and element runs in here. `finish` is for the first run of an instance. */
export const run = (build: Build, step: Step, finish?: Finish): unknown => {
  const before = running.build
  running.build = build
  build.open++
  try {
    if (build.depth > DEPTH_LIMIT) throw depthError(pathOf(build))
    let result = step(build)
    if (build.definition.kind !== 'value' && isPromise(result) && (finish !== undefined || result !== build.promise)) {
      result = fly(build, result, finish)
    } else {
      if (finish !== undefined) finish(build, result, undefined)
      leave(build, result)
    }
    running.build = before
    return result
  } catch (error) {
    running.build = before
    throw fail(build, error, finish)
  }
}

/** Goes on with a pipeline, now or later: a stand-in, or an element that awaited, comes back through here. */
export function resume(build: Build, step: Step): unknown {
  const asker = running.build
  if (asker === build) return step(build)
  if (lineageOf(asker).includes(build)) throw cycleError(pathOf(asker, build.definition.fullname))
  assertOpen(keeperOf(build), build.definition, build)
  if (asker) {
    build.asker = asker
    build.task = asker.task
    build.depth = asker.depth + 1
  }
  return run(build, step)
}
