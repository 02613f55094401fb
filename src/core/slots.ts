// Where a container caches its instances.
import type { Args, Build, Definition, Slot } from './records.js'

/** A multiton's slot for some arguments. */
export function slotFor({ slot: root, settings }: Definition, args: Args): Slot {
  let slot = root
  for (const key of settings.key ? [settings.key(...args)] : args) {
    slot.branches ??= new Map()
    const branch = slot.branches.get(key) ?? { instance: undefined, parent: slot, key }
    slot.branches.set(key, branch)
    slot = branch
  }
  return slot
}

export const instancesIn = ({ instance, branches }: Slot): Build[] => [
  ...(instance ? [instance] : []),
  ...[...(branches?.values() ?? [])].flatMap(instancesIn),
]

/** Whether a request would still get it. A reset or a replacement gives the name a new slot. */
export function isCached({ slot, definition }: Build): boolean {
  while (slot?.parent) slot = slot.parent
  return slot !== undefined && slot === definition.home.definitions[definition.name]?.slot
}

/** Takes an instance out of its cache, with the keys that led only to it. */
export function evict(instance: Build): void {
  let { slot } = instance
  instance.slot = undefined
  if (slot?.instance !== instance) return
  slot.instance = undefined
  while (slot.parent && !slot.instance && !slot.branches?.size) {
    slot.parent.branches?.delete(slot.key)
    slot = slot.parent
  }
}
