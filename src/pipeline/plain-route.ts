// Nearly every service has a pipeline that is only a cache, or is empty. These functions do what its elements would,
// without their calls. They compare with `undefined` and avoid `finally`, since V8 makes far less code of that.
import type { Callable } from '../guards.js'
import { type Build, NO_ARGS, pathOf } from './build.js'
import { refuseRepeat } from './factory.js'
import { depthError } from './failures.js'
import { begin, keepInFlight, settle } from './instances.js'
import type { PipelineScope } from './keeper.js'
import { noteNeed } from './needs.js'
import { own, takeOwnership } from './ownership.js'
import { isPromise } from './promises.js'
import type { Point } from './service-point.js'
import { abandon, askerOf, DEPTH_LIMIT, exit, openBuild, stack, track } from './stack.js'

/** Gives out a finished instance. */
export function take(instance: Build, from: Build | undefined): unknown {
  const asker = askerOf(from)
  noteNeed(instance, from?.owner ?? asker?.owner, asker)
  return instance.value
}

/** Builds a singleton or scoped service that is not in its cache. */
export function buildInstance(point: Point, scope: PipelineScope | undefined, from: Build | undefined): unknown {
  const { factory, home } = point
  const build = openBuild(point, home, scope, from, NO_ARGS)
  try {
    begin(build, point.slot)
    finishInstance(build, factory(home.resolverFor(build), point))
  } catch (error) {
    throw abandon(build, error)
  }
  exit(build)
  return build.value
}

function finishInstance(build: Build, result: unknown): void {
  if (isPromise(result)) {
    void keepInFlight(build, takeOwnership(build, result) as Promise<unknown>)
  } else {
    build.value = own(build, result)
    settle(build)
  }
}

export function buildPrototype(point: Point, scope: PipelineScope | undefined, from: Build | undefined): unknown {
  const { factory, home } = point
  const build = openBuild(point, home, scope, from, NO_ARGS)
  let result
  try {
    refuseRepeat(build)
    result = track(build, factory(home.resolverFor(build), point))
  } catch (error) {
    throw abandon(build, error)
  }
  exit(build)
  return result
}

/**
 * Runs a prototype's factory with the build and the `c` of its last run, and allocates nothing. That is sound when
 * there is no scope and only other spares are above it, since then nothing tells one request from another.
 * `factory` is the point's own: a caller that has it as a constant lets V8 inline it.
 */
export function runSpare(build: Build, factory: Callable): unknown {
  const { point } = build
  const { top, depth } = stack
  let result
  build.asker = top
  build.open = 1
  stack.top = build
  stack.depth = depth + 1
  try {
    if (depth >= DEPTH_LIMIT) throw depthError(pathOf(build))
    result = factory(point.spareResolver, point)
    if (isPromise(result)) return retire(build, result)
  } catch (error) {
    throw abandon(build, error)
  }
  stack.top = top
  stack.depth = depth
  build.asker = undefined
  build.open = 0
  return result
}

/** A build stays open until its promise settles, so this point cannot have a spare. */
function retire(build: Build, promise: Promise<unknown>): unknown {
  const tracked = track(build, promise)
  build.point.spare = undefined
  exit(build)
  return tracked
}
