import { type Args, type Build, cycleError } from './build.js'
import { own } from './ownership.js'
import { whenSettled } from './promises.js'

/** `includes` compares as `Map` does. */
const sameArgs = (left: Args, right: Args): boolean =>
  left.length === right.length && left.every((arg, index) => [right[index]].includes(arg))

/** Caches find their own cycles. Without one, a cycle is the same request met again further up. */
export function refuseRepeat(build: Build): void {
  const repeats = (other: Build): boolean =>
    other !== build && other.point === build.point && other.scope === build.scope && sameArgs(other.args, build.args)
  if (build.point.openBuilds > build.open && build.lineage().some(repeats)) throw cycleError(build.path())
}

/** The innermost step of every pipeline. Ownership is taken here, so disposers get the object and no wrapper. */
export function callFactory(build: Build): unknown {
  const { point, instance, args } = build
  const { factory } = point
  if (point.kind === 'value') return factory()
  if (!instance) refuseRepeat(build)
  const result = factory(point.home.view(build.scope, build), point, ...args)
  if (!instance) return result
  return whenSettled(result, (value) => {
    own(instance, value)
    return value
  })
}
