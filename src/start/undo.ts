// Takes back what a failed start has built.
import { type Closer, perform } from '../closing/closers.js'
import { childrenOf, type Keeper } from '../closing/keeper.js'
import { inClosingOrder, rankInstances } from '../closing/order.js'
import { keeperOf } from '../core/build.js'
import { needsOf } from '../core/needs.js'
import type { Build } from '../core/records.js'
import { evict, instancesIn } from '../core/slots.js'
import type { Point } from '../definitions/point.js'
import type { Failure } from '../support/messages.js'

export interface UndoReport {
  readonly failures: Failure[]
  /** Whether somebody still waits for it. If not, a failure is left for `dispose()` to report. */
  isHeard: boolean
}

/** Every `stop` of a keeper and its children, to be run from the end. */
function stoppersOf(keeper: Keeper): Closer[] {
  const keepers = keeper.withParts()
  return inClosingOrder(keepers.flatMap(({ stoppers = [] }) => stoppers)).concat(
    childrenOf(keepers).flatMap(stoppersOf),
  )
}

/** What stops and closes some instances, and the owned children that they made. To be run from the end. */
function closersOf(instances: Build[]): Closer[] {
  const wanted = new Set<Build | undefined>(instances)
  const keepers = [...new Set(instances.map(keeperOf))]
  const wantedOf = (closers: Closer[]): Closer[] =>
    inClosingOrder(closers.filter(({ instance }) => wanted.has(instance)))
  const made = childrenOf(keepers).filter(({ maker }) => wanted.has(maker))
  return [
    ...wantedOf(keepers.flatMap(({ closers = [] }) => closers)),
    ...wantedOf(keepers.flatMap(({ stoppers = [] }) => stoppers)),
    ...made.flatMap(stoppersOf),
  ]
}

async function undoOnLanding(keeper: Keeper, instance: Build): Promise<void> {
  await Promise.allSettled([instance.value])
  await undo(keeper, [instance], { failures: [], isHeard: false })
}

/** Stops and closes some instances of a container, in order. `instances` may grow, by what their disposers build. */
export async function undo(keeper: Keeper, instances: Build[], report: UndoReport): Promise<void> {
  const queue: Closer[] = []
  let queued = 0
  // A disposal that is under way closes everything anyway, and in one order.
  while (!keeper.disposal) {
    if (queued < instances.length) {
      const fresh = instances.slice(queued)
      queued = instances.length
      for (const instance of fresh) if (instance.isPending) void undoOnLanding(keeper, instance)
      for (const closer of closersOf(fresh.filter(({ isPending }) => !isPending))) queue.push(closer)
    }
    const closer = queue.pop()
    if (!closer) break
    try {
      if (!closer.isDone) await perform(closer)
    } catch (error) {
      if (!report.isHeard) continue
      report.failures.push([closer.instance.definition.fullname, error])
    }
    closer.isDone = true
  }
  for (const each of new Set(instances.map(keeperOf))) {
    each.closers = each.closers?.filter(({ isDone }) => !isDone)
    each.stoppers = each.stoppers?.filter(({ isDone }) => !isDone)
  }
}

/** What others made from the undone services stays open, but the next request must not get it. */
export function forgetUndone(built: Build[], definitions: Point[]): void {
  const undone = new Set(built)
  for (const instance of rankInstances(definitions.flatMap(({ slot }) => instancesIn(slot))).keys()) {
    if (needsOf(instance).some(({ needed }) => undone.has(needed))) undone.add(instance)
  }
  for (const instance of undone) {
    const definition = instance.definition as Point
    evict(instance)
    definition.ready = undefined
    definition.timing = undefined
  }
}
