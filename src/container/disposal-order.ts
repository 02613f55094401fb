import type { Instance } from '../pipeline/instance.js'

const byAge = (left: Instance, right: Instance): number => left.finishedAt - right.finishedAt

/**
 * Sorts dependencies before their dependents, and otherwise oldest first. Instances on a cycle (through a stand-in
 * or a kept `c`) form one group, found by Tarjan's method, so that the cycle does not upset the order around it.
 */
export function dependenciesFirst(instances: Instance[]): Instance[] {
  const wanted = new Set(instances)
  const sorted: Instance[] = []
  const stack: Instance[] = []
  const heights = new Map<Instance, number>()

  const visit = (instance: Instance): number => {
    const known = heights.get(instance)
    if (known !== undefined) return known
    const height = stack.push(instance) - 1
    let lowest = height
    heights.set(instance, height)
    for (const needed of instance.needs?.keys() ?? []) lowest = Math.min(lowest, visit(needed))
    if (lowest === height) {
      for (const member of stack.splice(height).sort(byAge)) {
        heights.set(member, Infinity)
        if (wanted.has(member)) sorted.push(member)
      }
    }
    return lowest
  }

  for (const instance of instances.sort(byAge)) visit(instance)
  return sorted
}
