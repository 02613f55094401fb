import { CircularDependencyError, NeedleError, ResolutionDepthError, ServiceCreationError } from '../errors.js'
import { show } from '../guards.js'
import type { Keeper, PipelineScope } from './keeper.js'
import type { Needs } from './needs.js'
import { follow, isPromise } from './promises.js'
import type { Home, Point } from './service-point.js'

export const DEPTH_LIMIT = 500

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
 * The call stack: the build whose code is running, and how many are below it. After an `await` it is empty, and `c`
 * says who is asking.
 */
export const stack: { top: Build | undefined; depth: number } = { top: undefined, depth: 0 }

/** The unfinished build that a request is part of. `from` is the build whose `c` made the request. */
export const askerOf = (from: Build | undefined): Build | undefined =>
  stack.top ?? (from !== undefined && from.open > 0 ? from : undefined)

/** Lets a disposer ask the closing container for services, as a factory could. */
export function onBehalfOf(build: Build, action: () => unknown): unknown {
  build.enter(stack.top)
  try {
    return action()
  } finally {
    build.exit()
  }
}

export const namesOf = (builds: Build[]): string[] => builds.map((build) => build.point.fullname)

export function cycleError(path: string[]): CircularDependencyError {
  const advice = 'Remove one dependency, or give one service a _deferred model and use it only after construction.'
  return new CircularDependencyError(`"${path.at(-1)}" depends on itself. ${advice}`, path)
}

// No regular expression here: compiling one on a full stack aborts the process.
const isStackOverflow = ({ message }: Error): boolean =>
  message.includes('call stack size') || message.includes('too much recursion')

/**
 * One request's trip through a pipeline, until the factory returns or its promise settles. A build that a cache
 * keeps lives on as the record of that instance; being one object saves a fifth of a scope's allocations.
 */
export class Build {
  /** The build that is waiting for this one. Dropped at the end, so that a kept `c` holds nobody's scope. */
  asker: Build | undefined
  /** How many runs and promises of this build are unfinished. */
  open = 0
  /** The lineage at the first `await`: by the time a promise fails, its askers may have finished. */
  trail: Build[] | undefined
  /** What the cache gives out. In a build that is not cached, a promise that is followed already. */
  value: unknown

  // The rest is for instances.
  slot: Slot | undefined
  /** True until there is a value, and while that value is an unsettled promise. */
  pending = true
  finishedAt = 0
  disposers: (() => unknown)[] | undefined
  needs: Needs
  /** The instance before this one in its scope. */
  older: Build | undefined

  constructor(
    readonly point: Point,
    public asked: Home,
    public scope: PipelineScope | undefined,
    /** The instance that ends up holding the result, and so depends on what this build asks for. It may be itself. */
    public owner: Build | undefined,
    public args: Args,
  ) {}

  /** Makes a build and puts it on the stack. `exit` or `abandon` must follow. */
  static open(point: Point, asked: Home, scope: PipelineScope | undefined, from: Build | undefined, args: Args): Build {
    const asker = askerOf(from)
    const build = new Build(point, asked, scope, from?.owner ?? asker?.owner, args)
    build.enter(asker)
    // A chain that crosses an `await` never fills the stack, but must end too.
    if (stack.depth + (asker?.trail?.length ?? 0) > DEPTH_LIMIT) throw build.abandon(build.tooDeep())
    return build
  }

  get isInstance(): boolean {
    return this.owner === this
  }

  get keeper(): Keeper {
    return (this.scope ?? this.point.home).keeper
  }

  enter(asker: Build | undefined): void {
    this.asker = asker
    this.open++
    stack.top = this
    stack.depth++
  }

  exit(): void {
    stack.top = --stack.depth === 0 ? undefined : this.asker
    this.leave()
  }

  /** Ends a run that threw, and returns the error to throw in its place. */
  abandon(cause: unknown): NeedleError {
    // On a full stack, the builds above this one may have failed even to call this.
    while (stack.top && stack.top !== this) stack.top.unwind()
    try {
      return this.failure(cause)
    } finally {
      this.unwind()
    }
  }

  /** Runs a step now or later: a stand-in, or an element that awaited, comes back through here. */
  run(step: Step): unknown {
    if (stack.top === this) return step(this)
    if (stack.top?.lineage().includes(this)) throw cycleError([...stack.top.path(), this.point.fullname])
    this.point.assertOpen(this.keeper, this)
    this.enter(stack.top ?? this.asker)
    try {
      return this.track(step(this))
    } catch (error) {
      throw this.failure(error)
    } finally {
      this.exit()
    }
  }

  /** Keeps the build open while its promise is pending, and gives a rejection its path. */
  track(result: unknown): unknown {
    if (result === this.value || this.point.kind === 'value' || !isPromise(result)) return result
    const finish = (value: unknown): unknown => {
      this.leave()
      return value
    }
    const fail = (error: unknown): never => {
      throw finish(this.failure(error))
    }
    this.trail = this.lineage()
    this.open++
    const tracked = follow(result, finish, fail)
    if (!this.isInstance) this.value = tracked
    return tracked
  }

  /** The builds from the first request down to this one. */
  lineage(): Build[] {
    const builds: Build[] = [this]
    for (let top = builds[0]; top?.asker && !top.trail; top = top.asker) builds.push(top.asker)
    return [...(builds.at(-1)?.trail?.slice(0, -1) ?? []), ...builds.reverse()]
  }

  /** The lineage by name. A request through a kept `c` or a stand-in starts at the service that holds it. */
  path(): string[] {
    const builds = this.lineage()
    const holder = builds[0]?.owner
    return namesOf(holder && !builds.includes(holder) ? [holder, ...builds] : builds)
  }

  /** Takes an instance out of its cache. */
  evict(): void {
    if (this.slot?.instance === this) this.slot.instance = this.point.ready = undefined
    this.slot = undefined
  }

  tooDeep(options?: ErrorOptions): ResolutionDepthError {
    const path = this.path()
    const advice = 'End the recursion, or resolve the deeper services first.'
    return new ResolutionDepthError(
      `"${this.point.fullname}" is nested too deep, at ${path.length} services. ${advice}`,
      path,
      options,
    )
  }

  private failure(cause: unknown): NeedleError {
    if (cause instanceof NeedleError && cause.path.length > 0) return cause
    // Long pipelines and deep callers can use up the stack before the limit is reached.
    if (stack.depth > 50 && cause instanceof Error && isStackOverflow(cause)) return this.tooDeep({ cause })
    const reason = cause instanceof Error ? cause.message : `it threw ${show(cause)}`
    return new ServiceCreationError(`Could not create "${this.point.fullname}": ${reason}`, this.path(), { cause })
  }

  private unwind(): void {
    if (this.pending) this.evict()
    this.exit()
  }

  private leave(): void {
    if (--this.open > 0) return
    this.asker = this.trail = undefined
    if (this.owner !== this) this.value = undefined
  }
}
