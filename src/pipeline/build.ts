import type { Keeper, PipelineScope } from './keeper.js'
import type { Needs } from './needs.js'
import type { Home, Point } from './service-point.js'

export type Args = readonly unknown[]

export const NO_ARGS: Args = []

/** The arguments of a request by `start()`, which alone may build an async service. */
export const STARTING: Args = []

/** The rest of a pipeline, down to the factory. */
export type Step = (build: Build) => unknown

/** Where a container keeps an instance. A multiton has a tree of these, one level for each argument. */
export interface Slot {
  instance: Build | undefined
  byArgument?: Map<unknown, Slot>
}

/**
 * One request's trip through a pipeline, until the factory returns or its promise settles. A build that a cache
 * keeps lives on as the record of that instance. It is one plain object because every request allocates it.
 */
export interface Build {
  readonly point: Point
  asked: Home
  scope: PipelineScope | undefined
  /** The instance that ends up holding the result, and so depends on what this build asks for. It may be itself. */
  owner: Build | undefined
  args: Args
  /** The build that is waiting for this one. Dropped at the end, so that a kept `c` holds nobody's scope. */
  asker: Build | undefined
  /** How many runs and promises of this build are unfinished. */
  open: number
  /** The lineage at the first `await`: by the time a promise fails, its askers may have finished. */
  trail: Build[] | undefined
  /** What the cache gives out. In a build that is not cached, a promise that is followed already. */
  value: unknown

  // The rest is for instances.
  slot: Slot | undefined
  /** True until there is a value, and while that value is an unsettled promise. */
  pending: boolean
  finishedAt: number
  disposers: (() => unknown)[] | undefined
  needs: Needs
  /** The instance before this one in its scope. */
  older: Build | undefined
}

export function newBuild(
  point: Point,
  asked: Home,
  scope: PipelineScope | undefined,
  owner: Build | undefined,
  args: Args,
): Build {
  return {
    point,
    asked,
    scope,
    owner,
    args,
    asker: undefined,
    open: 0,
    trail: undefined,
    value: undefined,
    slot: undefined,
    pending: true,
    finishedAt: 0,
    disposers: undefined,
    needs: undefined,
    older: undefined,
  }
}

export const isInstance = (build: Build): boolean => build.owner === build

export const keeperOf = ({ scope, point }: Build): Keeper => (scope ?? point.home).keeper

/** Takes an instance out of its cache. */
export function evict(instance: Build): void {
  if (instance.slot?.instance === instance) instance.slot.instance = instance.point.ready = undefined
  instance.slot = undefined
}

/** The builds from the first request down to this one. */
export function lineageOf(build: Build): Build[] {
  const builds = [build]
  let top = build
  while (top.asker && !top.trail) builds.push((top = top.asker))
  return [...(top.trail?.slice(0, -1) ?? []), ...builds.reverse()]
}

export const namesOf = (builds: Build[]): string[] => builds.map((build) => build.point.fullname)

/** The lineage by name. A request through a kept `c` or a stand-in starts at the service that holds it. */
export function pathOf(build: Build | undefined): string[] {
  const builds = build ? lineageOf(build) : []
  const holder = builds[0]?.owner
  return namesOf(holder && !builds.includes(holder) ? [holder, ...builds] : builds)
}
