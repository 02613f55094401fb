// Which instance needs which. That gives the order of closing, and finds the cycles that pass an `await`.
import { cycleError } from '../support/messages.js'
import { isTimeToSweep } from '../support/sweeps.js'
import { keeperOf } from './build.js'
import { lineageOf, namesOf, pathOf } from './lineage.js'
import type { Build, Need } from './records.js'
import { isCached } from './slots.js'

const DIRECT: string[] = []

/** What an instance reached during construction, in that order. */
export function needsOf({ needs }: Build): Need[] {
  const list = []
  for (let need = needs; need; need = need.next) list.push(need)
  return list.reverse()
}

export const allNeededBy = (instance: Build): Build[] => [
  ...needsOf(instance).map(({ needed }) => needed),
  ...(instance.lateNeeds ?? []),
]

/** Nobody can get it again, and there is nothing to close. */
export const isSpent = (instance: Build): boolean => !instance.hasCloser && !instance.isPending && !isCached(instance)

/** A kept `c` must not keep every instance that has no part in its owner's closing. Only what those need still matters. */
function sweep(owner: Build, needs: Set<Build>): void {
  const isIrrelevant = (needed: Build): boolean => {
    const { throwaway } = needed.catalog
    const isInOtherThrowaway = throwaway !== undefined && throwaway !== owner.catalog.throwaway
    return isSpent(needed) || (isInOtherThrowaway && !needed.isPending)
  }
  for (const needed of needs) if (isIrrelevant(needed)) for (const next of allNeededBy(needed)) needs.add(next)
  for (const needed of needs) if (isIrrelevant(needed)) needs.delete(needed)
}

function addLateNeed(owner: Build, needed: Build): void {
  owner.lateNeeds ??= new Set()
  if (owner.lateNeeds.has(needed)) return
  owner.lateNeeds.add(needed)
  if (isTimeToSweep(owner.lateNeeds.size)) sweep(owner, owner.lateNeeds)
}

/** The prototypes from an instance down to `asker`, unless that is no part of the instance's construction. */
function prototypesBetween(owner: Build, asker: Build | undefined): string[] | undefined {
  const lineage = lineageOf(asker)
  const index = lineage.indexOf(owner)
  return index < 0 ? undefined : namesOf(lineage.slice(index + 1))
}

/** A repeat does no harm, so it is enough to notice a loop that keeps reading the same few services. */
const hasNeededLately = (owner: Build, needed: Build): boolean => {
  let need = owner.needs
  for (let count = 0; need !== undefined && count < 8; count++) {
    if (need.needed === needed) return true
    need = need.next
  }
  return false
}

const addNeed = (owner: Build, needed: Build, asker: Build | undefined): void => {
  if (owner.finishedAt !== 0) keeperOf(owner).isInOrder = false
  const via = asker === owner ? DIRECT : prototypesBetween(owner, asker)
  if (via === undefined) addLateNeed(owner, needed)
  else if (!hasNeededLately(owner, needed)) owner.needs = { needed, via, next: owner.needs }
}

/**
 * Records who needs an instance: `owner`, which holds the `c`, and whatever is being built, if that is another. Only
 * within one scope: a scope always closes before its container, and a singleton must not keep a scope alive.
 */
export const noteNeed = (needed: Build, owner: Build | undefined, asker: Build | undefined): void => {
  if (owner !== undefined && owner.reached !== undefined) owner.reached.push(needed)
  if (owner !== undefined && owner.scope === needed.scope) addNeed(owner, needed, asker)
  const building = asker === undefined ? undefined : asker.owner
  if (building !== owner && building !== undefined && building.scope === needed.scope) addNeed(building, needed, asker)
}

/** Gives an instance its place in the order of finishing. That is no order for closing if it overtakes what it needs. */
export const noteFinished = (instance: Build): void => {
  instance.finishedAt = ++instance.catalog.family.clock
  for (let need = instance.needs; need !== undefined; need = need.next) {
    if (need.needed.isPending === true) keeperOf(instance).isInOrder = false
  }
}

/** The names from an instance to one of `builds`, if building it waits for one of them. */
export function routeTo(instance: Build, builds: Build[], seen = new Set<Build>()): string[] | undefined {
  const name = instance.definition.fullname
  if (builds.includes(instance)) return [name]
  seen.add(instance)
  for (const { needed, via } of needsOf(instance)) {
    if (seen.has(needed) || needed.definition.isDeferred) continue
    const route = routeTo(needed, builds, seen)
    if (route) return [name, ...via, ...route]
  }
  return undefined
}

/** As a `Map` compares its keys. */
const isSameKey = (left: unknown, right: unknown): boolean => left === right || Object.is(left, right)

function isRepeat(build: Build): boolean {
  const { definition, scope, args } = build
  return lineageOf(build.asker).some(
    (above) =>
      above.definition === definition &&
      above.scope === scope &&
      above.args.length === args.length &&
      above.args.every((arg, index) => isSameKey(arg, args[index])),
  )
}

/** A quick look, which spares most builds the list of their whole lineage. */
const mayRepeat = ({ asker, definition }: Build): boolean => {
  for (let above = asker; above !== undefined; above = above.asker) {
    if (above.definition === definition || above.lineage !== undefined) return true
  }
  return false
}

/** Caches find their own cycles. Without one, a cycle is the same request met again further up. */
export const refuseRepeat = (build: Build): void => {
  if (mayRepeat(build) && isRepeat(build)) throw cycleError(pathOf(build))
}
