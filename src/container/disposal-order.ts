import type { Build } from '../pipeline/build.js'
import { edgesOf } from '../pipeline/needs.js'

const byAge = (left: Build, right: Build): number => left.finishedAt - right.finishedAt

interface Visit {
  /** The instances that it needs and that are still to be looked at. */
  readonly ahead: Build[]
  readonly height: number
  /** The lowest place on the stack that it leads back to. */
  lowest: number
}

/**
 * Sorts dependencies before their dependents, and otherwise oldest first. Instances on a cycle (through a stand-in
 * or a kept `c`) form one group, found by Tarjan's method, so that the cycle does not upset the order around it.
 * There is no recursion, because a chain of lazy dependencies can be of any length.
 */
export function dependenciesFirst(instances: Build[]): Build[] {
  const wanted = new Set(instances)
  const sorted: Build[] = []
  const stack: Build[] = []
  const heights = new Map<Build, number>()
  const visits: Visit[] = [{ ahead: instances.sort(byAge).reverse(), height: 0, lowest: -1 }]

  for (let visit; (visit = visits.at(-1));) {
    const next = visit.ahead.pop()
    if (next && heights.has(next)) {
      visit.lowest = Math.min(visit.lowest, heights.get(next) as number)
    } else if (next) {
      const height = stack.push(next) - 1
      heights.set(next, height)
      const ahead = edgesOf(next).map(({ needed }) => needed)
      visits.push({ ahead: ahead.sort(byAge).reverse(), height, lowest: height })
    } else {
      visits.pop()
      const caller = visits.at(-1)
      if (visit.lowest === visit.height) {
        for (const member of stack.splice(visit.height).sort(byAge)) {
          heights.set(member, Infinity)
          if (wanted.has(member)) sorted.push(member)
        }
      } else if (caller) {
        caller.lowest = Math.min(caller.lowest, visit.lowest)
      }
    }
  }
  return sorted
}
