import type { NeedleError } from '../errors.js'
import { type Args, type Build, evict, isInstance, keeperOf, lineageOf, newBuild, pathOf, type Step } from './build.js'
import { cycleError, depthError, failureOf } from './failures.js'
import type { PipelineScope } from './keeper.js'
import { follow, isPromise } from './promises.js'
import type { Home, Point } from './service-point.js'

export const DEPTH_LIMIT = 500

/** The build whose code is running, and how many are. After an `await` there is none, and `c` says who is asking. */
export const stack: { top: Build | undefined; depth: number } = { top: undefined, depth: 0 }

/** The unfinished build that a request is part of. `from` is the build whose `c` made the request. */
export const askerOf = (from: Build | undefined): Build | undefined =>
  stack.top ?? (from !== undefined && from.open > 0 ? from : undefined)

/** The path of a request for `name` that fails before it has a build. */
export const pathTo = (name: string, from: Build | undefined): string[] => [...pathOf(stack.top ?? from), name]

function enter(build: Build, asker: Build | undefined): void {
  build.asker = asker
  build.open++
  stack.top = build
  stack.depth++
}

/** Makes a build and puts it on the stack. `exit` or `abandon` must follow. */
export function openBuild(
  point: Point,
  asked: Home,
  scope: PipelineScope | undefined,
  from: Build | undefined,
  args: Args,
): Build {
  const asker = askerOf(from)
  // A chain that crosses an `await` never fills the stack, but must end too.
  if (stack.depth + (asker?.trail?.length ?? 0) >= DEPTH_LIMIT) throw depthError(pathTo(point.fullname, from))
  const build = newBuild(point, asked, scope, from?.owner ?? asker?.owner, args)
  enter(build, asker)
  return build
}

function leave(build: Build): void {
  if (--build.open > 0) return
  build.asker = build.trail = undefined
  if (build.owner !== build) build.value = undefined
}

export function exit(build: Build): void {
  stack.top = --stack.depth === 0 ? undefined : build.asker
  leave(build)
}

function unwind(build: Build): void {
  if (build.pending) evict(build)
  exit(build)
}

/** Ends a run that threw, and returns the error to throw in its place. */
export function abandon(build: Build, cause: unknown): NeedleError {
  // On a full stack, the builds above this one may have failed even to call this.
  while (stack.top && stack.top !== build) unwind(stack.top)
  try {
    return failureOf(build, cause)
  } finally {
    unwind(build)
  }
}

/** Keeps a build open while its promise is pending, and gives a rejection its path. */
export function track(build: Build, result: unknown): unknown {
  return result !== build.value && build.point.kind !== 'value' && isPromise(result) ? waitFor(build, result) : result
}

function waitFor(build: Build, promise: Promise<unknown>): unknown {
  const finish = (outcome: unknown): unknown => {
    leave(build)
    return outcome
  }
  build.trail = lineageOf(build)
  build.open++
  const tracked = follow(promise, finish, (error) => {
    throw finish(failureOf(build, error))
  })
  if (!isInstance(build)) build.value = tracked
  return tracked
}

/** Goes on with a pipeline, now or later: a stand-in, or an element that awaited, comes back through here. */
export function resume(build: Build, step: Step): unknown {
  const { top } = stack
  if (top === build) return step(build)
  if (top && lineageOf(top).includes(build)) throw cycleError(pathTo(build.point.fullname, top))
  build.point.assertOpen(keeperOf(build), build)
  enter(build, top ?? build.asker)
  try {
    return track(build, step(build))
  } catch (error) {
    throw failureOf(build, error)
  } finally {
    exit(build)
  }
}

/** Lets a disposer ask the closing container for services, as a factory could. */
export function onBehalfOf(build: Build, action: () => unknown): unknown {
  enter(build, stack.top)
  try {
    return action()
  } finally {
    exit(build)
  }
}
