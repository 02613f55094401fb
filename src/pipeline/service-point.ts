import type { Callable } from '../guards.js'
import { type Args, type Build, newBuild, NO_ARGS, type Slot } from './build.js'
import { disposedError } from './failures.js'
import { newGeneration } from './generation.js'
import { emptySlot } from './instances.js'
import type { Keeper, PipelineScope } from './keeper.js'
import type { Model, Route } from './models.js'
import { type Kind, modelOf, type Settings } from './options.js'
import { Pipeline } from './pipeline.js'
import { buildInstance, buildPrototype, runSpare, take } from './plain-route.js'
import { abandon, exit, openBuild, pathTo, stack, track } from './stack.js'

/** A spare's first run takes more stack than a usual one, so a deep graph does without. */
const DEEPEST_SPARE = 32

/** A container, as far as pipelines know it. */
export interface Home {
  readonly facade: object
  readonly keeper: Keeper
  /** The `c` that a factory gets. */
  resolverFor(build: Build): object
  /** This container's services, as a build of any container sees them. */
  view(scope: PipelineScope | undefined, build: Build): object
  /** The `c` of a spare build. */
  spareResolverFor(build: Build): object
  /** Whether `value` is this container, one above it, the scope, or a value that the scope was given. */
  lends(value: unknown, scope: PipelineScope | undefined): boolean
  /** Resolves `point` as if `asked`, a container, a scope or a `c`, had found it. */
  resolveFor(asked: unknown, point: Point, args: Args): unknown
}

/** One definition of a service. Factories and elements get it as their `ServicePoint`. */
export class Point {
  /** The singleton, while a request can skip the pipeline and take it. */
  ready: Build | undefined = undefined
  /** A plain prototype's build, used again for every request that has nothing to tell it from the others. */
  spare: Build | undefined = undefined
  spareResolver: object | undefined = undefined
  /** The route's `plain`, for a service that `register` made. */
  plain: string
  private runsBeforeSpare = 8
  route: Route
  slot: Slot = emptySlot()
  interception: { readonly covered: WeakSet<Build>; refresh(instance: Build): void } | undefined = undefined
  readonly model: Model
  protected madePipeline: Pipeline | undefined = undefined

  constructor(
    readonly home: Home,
    readonly name: string,
    readonly fullname: string,
    readonly kind: Kind,
    readonly factory: Callable,
    readonly settings: Settings,
  ) {
    this.model = modelOf(settings)
    this.route = this.model.route
    this.plain = kind === 'factory' ? this.route.plain : ''
  }

  get container(): object {
    return this.home.facade
  }

  get options(): Settings {
    return Object.freeze({ model: this.model.name, ...this.settings })
  }

  get pipeline(): Pipeline {
    return (this.madePipeline ??= new Pipeline(this))
  }

  instance(container: unknown = this.container, ...args: unknown[]): unknown {
    return this.home.resolveFor(container, this, args)
  }

  has(element: string): boolean {
    return this.route.names.includes(element)
  }

  /** `from` is the build whose `c` is asking. */
  resolve(asked: Home, scope: PipelineScope | undefined, from: Build | undefined, args: Args): unknown {
    if (args.length === 0 && this.home.keeper.state === 'open') return this.serve(asked, scope, from, args)
    this.assertOpen(this.home.keeper, from)
    return this.runRoute(asked, scope, from, args)
  }

  /** `resolve`, for a caller that has no arguments and knows that the container is open. */
  serve(asked: Home, scope: PipelineScope | undefined, from: Build | undefined, args = NO_ARGS): unknown {
    const { ready, plain } = this
    if (ready !== undefined) return take(ready, from)
    if (plain === 'scoped' && scope !== undefined) {
      const found = scope.find(this.slot)
      if (found === undefined) return buildInstance(this, scope, from)
      if (found.pending === false) return take(found, from)
    } else if (plain === 'singleton') {
      if (this.slot.instance === undefined) return buildInstance(this, undefined, from)
    } else if (plain === 'prototype') {
      const spare = scope === undefined ? this.freeSpare(from) : undefined
      return spare === undefined ? buildPrototype(this, scope, from) : runSpare(spare, this.factory)
    }
    return this.runRoute(asked, scope, from, args)
  }

  assertOpen(keeper: Keeper, from: Build | undefined): void {
    if (!keeper.isOpenTo(from)) throw disposedError(`get "${this.fullname}"`, pathTo(this.fullname, from))
  }

  markReady(instance: Build): void {
    const isCurrent =
      this.slot.instance === instance &&
      instance.pending === false &&
      this.interception?.covered.has(instance) !== false
    if (isCurrent && this.route.names[0] === 'singleton' && this.home.keeper.state === 'open') this.ready = instance
  }

  use(route: Route): void {
    newGeneration()
    this.route = route
    this.plain = this.kind === 'factory' ? route.plain : ''
    this.ready = this.spare = undefined
  }

  /** A new slot reaches the instances in every open scope too, though the point knows none of them. */
  forgetInstances(): void {
    this.slot = emptySlot()
    this.home.keeper.evict((instance) => instance.point === this)
  }

  private runRoute(asked: Home, scope: PipelineScope | undefined, from: Build | undefined, args: Args): unknown {
    const build = openBuild(this, asked, scope, from, args)
    let result
    try {
      result = track(build, this.route.run(build))
    } catch (error) {
      throw abandon(build, error)
    }
    exit(build)
    return result
  }

  private freeSpare(from: Build | undefined): Build | undefined {
    const { top, depth } = stack
    if (this.runsBeforeSpare > 0 && --this.runsBeforeSpare === 0) {
      this.spare = newBuild(this, this.home, undefined, undefined, NO_ARGS)
      this.spareResolver = this.home.spareResolverFor(this.spare)
      // Listed, so that disposal takes it away.
      ;(this.home.keeper.built ??= []).push(this.spare)
    }
    const isAlike = (from ?? top) === top && (top === undefined || top.point.spare === top)
    return isAlike && depth < DEEPEST_SPARE && this.spare?.open === 0 ? this.spare : undefined
  }
}
