// Nearly every service has a pipeline that is only a cache, or is empty. These functions do what its elements would,
// without their calls. They compare with `undefined` and avoid `finally`, since V8 makes far less code of that.
import { askerOf, Build, DEPTH_LIMIT, NO_ARGS, stack } from './build.js'
import { refuseRepeat } from './factory.js'
import { begin, keepInFlight, settle } from './instances.js'
import type { PipelineScope } from './keeper.js'
import { noteNeed } from './needs.js'
import { own, takeOwnership } from './ownership.js'
import { isPromise } from './promises.js'
import type { Point } from './service-point.js'

/** Gives out a finished instance. */
export function take(instance: Build, from: Build | undefined): unknown {
  const asker = askerOf(from)
  noteNeed(instance, from?.owner ?? asker?.owner, asker)
  return instance.value
}

/** Builds a singleton or scoped service that is not in its cache. */
export function buildInstance(point: Point, scope: PipelineScope | undefined, from: Build | undefined): unknown {
  const { factory, home } = point
  const build = Build.open(point, home, scope, from, NO_ARGS)
  try {
    begin(build, point.slot)
    finishInstance(build, factory(home.view(scope, build), point))
  } catch (error) {
    throw build.abandon(error)
  }
  build.exit()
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
  const build = Build.open(point, home, scope, from, NO_ARGS)
  let result
  try {
    refuseRepeat(build)
    result = build.track(factory(home.view(scope, build), point))
  } catch (error) {
    throw build.abandon(error)
  }
  build.exit()
  return result
}

/**
 * Runs a prototype's factory with the build and the `c` of its last run, and allocates nothing. That is sound when
 * there is no scope and only other spares are above it, since then nothing tells one request from another.
 */
export function runSpare(build: Build): unknown {
  const { point } = build
  const { factory } = point
  const { top, depth } = stack
  let result
  build.asker = top
  build.open = 1
  stack.top = build
  stack.depth = depth + 1
  try {
    if (depth >= DEPTH_LIMIT) throw build.tooDeep()
    result = factory(point.spareResolver, point)
    if (isPromise(result)) return retire(build, result)
  } catch (error) {
    throw build.abandon(error)
  }
  stack.top = top
  stack.depth = depth
  build.asker = undefined
  build.open = 0
  return result
}

/** A build stays open until its promise settles, so this point cannot have a spare. */
function retire(build: Build, promise: Promise<unknown>): unknown {
  const tracked = build.track(promise)
  build.point.spare = undefined
  build.exit()
  return tracked
}
