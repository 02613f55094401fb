import { type Build, namesOf } from './build.js'
import type { Keeper } from './keeper.js'

const DIRECT: string[] = []

/** Counts finished builds, so that disposal and a failed start know what came after what. */
export let clock = 0

/** What a cache keeps for one singleton, argument list or scope. */
export class Instance {
  value: unknown
  /** True until there is a value, and while that value is an unsettled promise. */
  pending = true
  finishedAt = 0
  /** Whether `value` went through the interceptor element. */
  intercepted = false
  close: (() => unknown)[] | undefined
  /**
   * The instances that this one reached. An edge made during construction lists the prototypes on the way; one
   * made later through a kept `c` has `undefined`, since it orders disposal but can never block a build.
   */
  needs: Map<Instance, string[] | undefined> | undefined

  constructor(
    readonly build: Build,
    readonly keeper: Keeper,
  ) {}

  stamp(): void {
    this.finishedAt = ++clock
  }

  /** Records the edge from whoever holds the `c`, and from whoever is being built, if that is another. */
  usedBy(owner: Instance | undefined, asker: Build | undefined): void {
    owner?.need(this, asker)
    if (asker?.owner !== owner) asker?.owner?.need(this, asker)
  }

  /** The names from here to one of `builds`, if building this instance waits for one of them. */
  routeTo(builds: Build[], seen = new Set<Instance>()): string[] | undefined {
    const name = this.build.point.fullname
    if (builds.includes(this.build)) return [name]
    seen.add(this)
    for (const [needed, via] of this.needs ?? []) {
      const route = via && !seen.has(needed) && !needed.build.point.has('deferred') && needed.routeTo(builds, seen)
      if (route) return [name, ...via, ...route]
    }
    return undefined
  }

  private need(needed: Instance, asker: Build | undefined): void {
    // A scope always closes before its container, and a singleton must not keep a scope alive.
    if (needed.build.scope !== this.build.scope) return
    const needs = (this.needs ??= new Map())
    if (asker === this.build) {
      needs.set(needed, DIRECT)
    } else if (!needs.get(needed)) {
      const lineage = asker?.lineage() ?? []
      const at = lineage.indexOf(this.build)
      needs.set(needed, at < 0 ? undefined : namesOf(lineage.slice(at + 1)))
    }
  }
}
