import { CircularDependencyError, NeedleError, ResolutionDepthError, ServiceCreationError } from '../errors.js'
import { show } from '../guards.js'
import type { Instance } from './instance.js'
import type { ScopeKeeper } from './keeper.js'
import { follow, isPromise } from './promises.js'
import type { Home, Point } from './service-point.js'

const DEPTH_LIMIT = 512

export type Args = readonly unknown[]

export const NO_ARGS: Args = []

/** The rest of a pipeline, down to the factory. */
export type Step = (build: Build) => unknown

/** The build whose code is on the stack. After an `await` there is none, and `c` says who is asking. */
export let running: Build | undefined

/** Lets a disposer ask the closing container for services, as a factory could. */
export function onBehalfOf(build: Build, action: () => unknown): unknown {
  const outer = running
  running = build
  try {
    return action()
  } finally {
    running = outer
  }
}

/** The unfinished build that a request belongs to, given the build whose `c` made it. */
export const askerFor = (from: Build | undefined): Build | undefined => running ?? (from?.open ? from : undefined)

export const namesOf = (builds: Build[]): string[] => builds.map((build) => build.point.fullname)

export function cycleError(path: string[]): CircularDependencyError {
  const advice = 'Remove one dependency, or give one service a _deferred model and use it only after construction.'
  return new CircularDependencyError(`"${path.at(-1)}" depends on itself. ${advice}`, path)
}

/** One request's trip through a pipeline. It lasts until the factory returns, or until its promise settles. */
export class Build {
  /** The build that is waiting for this one. Dropped at the end, so that a kept `c` holds nobody's scope. */
  asker: Build | undefined
  /** How many runs and promises of this build are unfinished. */
  open = 0
  depth = 0
  /** The lineage at the first `await`: by the time a promise fails, its askers may have finished. */
  trail: Build[] | undefined
  /** Set when a cache keeps the result. */
  instance: Instance | undefined
  /** A result that is followed already. */
  tracked: unknown
  /** Only `start()` may build an async service. */
  starting = false

  constructor(
    readonly point: Point,
    public asked: Home,
    public scope: ScopeKeeper | undefined,
    /** The cached instance that ends up holding the result: what this build asks for, that instance depends on. */
    public owner: Instance | undefined,
    public args: Args,
  ) {}

  run(step: Step, asker: Build | undefined): unknown {
    const outer = running
    this.asker = asker
    this.depth = asker ? asker.depth + 1 : 1
    this.enter()
    running = this
    try {
      if (this.depth > DEPTH_LIMIT) throw this.tooDeep()
      return this.track(step(this))
    } catch (error) {
      throw this.failure(error)
    } finally {
      running = outer
      this.leave()
    }
  }

  /** Continues the pipeline, now or later: a stand-in, or an element that awaited, comes back through here. */
  resume(step: Step): unknown {
    if (running === this) return step(this)
    if (running?.lineage().includes(this)) throw cycleError([...running.path(), this.point.fullname])
    this.point.assertOpen(this.scope, this)
    return this.run(step, running ?? this.asker)
  }

  /** Keeps the build open while its promise is pending, and gives a rejection its path. */
  track(result: unknown): unknown {
    if (!isPromise(result) || result === this.tracked || this.point.kind === 'value') return result
    this.trail = this.lineage()
    this.enter()
    this.tracked = follow(
      result,
      (value) => {
        this.leave()
        return value
      },
      (error) => {
        const failure = this.failure(error)
        this.leave()
        throw failure
      },
    )
    return this.tracked
  }

  /** The builds from the first request down to this one. */
  lineage(): Build[] {
    const builds: Build[] = [this]
    let top: Build = this
    while (!top.trail && top.asker) builds.push((top = top.asker))
    return [...(top.trail?.slice(0, -1) ?? []), ...builds.reverse()]
  }

  /** The lineage by name. A request through a kept `c` or a stand-in starts at the service that holds it. */
  path(): string[] {
    const builds = this.lineage()
    const holder = builds[0]?.owner?.build
    return namesOf(holder && !builds.includes(holder) ? [holder, ...builds] : builds)
  }

  private enter(): void {
    this.open++
    this.point.openBuilds++
  }

  private leave(): void {
    this.point.openBuilds--
    if (--this.open === 0) this.asker = this.trail = this.tracked = undefined
  }

  private tooDeep(): ResolutionDepthError {
    const advice = 'End the recursion, or resolve the deeper services first.'
    return new ResolutionDepthError(
      `"${this.point.fullname}" is nested more than ${DEPTH_LIMIT} services deep. ${advice}`,
      this.path(),
    )
  }

  private failure(cause: unknown): NeedleError {
    if (cause instanceof NeedleError && cause.path.length > 0) return cause
    const reason = cause instanceof Error ? cause.message : `it threw ${show(cause)}`
    return new ServiceCreationError(`Could not create "${this.point.fullname}": ${reason}`, this.path(), { cause })
  }
}
