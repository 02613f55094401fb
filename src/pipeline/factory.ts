import { type Args, type Build, isInstance, lineageOf, pathOf } from './build.js'
import { cycleError } from './failures.js'
import { takeOwnership } from './ownership.js'

/** `includes` compares as `Map` does. */
const sameArgs = (left: Args, right: Args): boolean =>
  left.length === right.length && left.every((arg, index) => [right[index]].includes(arg))

const repeats = (build: Build, other: Build): boolean =>
  other.point === build.point && other !== build && other.scope === build.scope && sameArgs(other.args, build.args)

/** Caches find their own cycles. Without one, a cycle is the same request met again further up. */
export function refuseRepeat(build: Build): void {
  let above = build.asker
  while (above !== undefined && above.trail === undefined && !repeats(build, above)) above = above.asker
  if (above !== undefined && lineageOf(build).some(repeats.bind(undefined, build))) throw cycleError(pathOf(build))
}

/** The innermost step of every pipeline. Ownership is taken here, so disposers get the object and no wrapper. */
export function callFactory(build: Build): unknown {
  const { point } = build
  const { factory } = point
  if (point.kind === 'value') return factory()
  if (!isInstance(build)) refuseRepeat(build)
  const result = factory(point.home.resolverFor(build), point, ...build.args)
  return isInstance(build) ? takeOwnership(build, result) : result
}
