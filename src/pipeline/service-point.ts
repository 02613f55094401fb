import type { Callable } from '../guards.js'
import { type Args, askerFor, Build, running, type Step } from './build.js'
import type { CacheKey } from './elements/caches.js'
import type { Instance } from './instance.js'
import { disposedError, type Keeper, type ScopeKeeper } from './keeper.js'
import type { Model } from './models.js'
import { type Kind, modelOf, type Settings } from './options.js'
import { Pipeline } from './pipeline.js'

/** A container, as far as pipelines know it. */
export interface Home {
  readonly facade: object
  readonly keeper: Keeper
  /** The `c` that a factory gets. */
  view(scope: ScopeKeeper | undefined, build: Build): object
  /** Whether `value` is this container, one above it, the scope, or a value that the scope was given. */
  lends(value: object, scope: ScopeKeeper | undefined): boolean
  /** Resolves `point` as if `asked`, a container, a scope or a `c`, had found it. */
  resolveFor(asked: unknown, point: Point, args: Args): unknown
}

/** The path of a request for `name` that fails before it has a build. */
export const pathTo = (name: string, from: Build | undefined): string[] => [...((running ?? from)?.path() ?? []), name]

/** One definition of a service. Factories and elements get it as their `ServicePoint`. */
export class Point {
  readonly model: Model
  cacheKey: CacheKey = {}
  /** The singleton, while a request can skip the pipeline and take it. */
  ready: Instance | undefined
  openBuilds = 0
  /** The full names that its factory has asked for. */
  uses: Set<string> | undefined
  interception: { refresh(instance: Instance): void } | undefined
  run: Step
  /** Set once the pipeline differs from the model's. */
  private names: string[] | undefined
  protected madePipeline: Pipeline | undefined

  constructor(
    readonly home: Home,
    readonly name: string,
    readonly fullname: string,
    readonly kind: Kind,
    readonly factory: Callable,
    readonly settings: Settings,
  ) {
    this.model = modelOf(settings)
    this.run = this.model.run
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
    return (this.names ?? this.model.name).includes(element)
  }

  /** `from` is the build whose `c` is asking. */
  resolve(asked: Home, scope: ScopeKeeper | undefined, from: Build | undefined, args: Args): unknown {
    const asker = askerFor(from)
    const owner = from?.owner ?? asker?.owner
    const { ready } = this
    if (ready && args.length === 0) {
      ready.usedBy(owner, asker)
      return ready.value
    }
    this.assertOpen(undefined, from)
    return new Build(this, asked, scope, owner, args).run(this.run, asker)
  }

  assertOpen(keeper: Keeper | undefined, from: Build | undefined): void {
    if (this.home.keeper.isOpenTo(from) && (keeper?.isOpenTo(from) ?? true)) return
    throw disposedError(`get "${this.fullname}"`, pathTo(this.fullname, from))
  }

  markReady(instance: Instance): void {
    const { keeper } = this.home
    const skippable = this.names ? this.names[0] === 'singleton' : this.model.lifetime === 'singleton'
    const current = !instance.pending && instance.intercepted === !!this.interception
    if (skippable && current && keeper.state === 'open' && keeper.instances.get(this.cacheKey) === instance) {
      this.ready = instance
    }
  }

  use(names: string[], run: Step): void {
    this.names = names
    this.run = run
    this.ready = undefined
  }

  /** A new key reaches the instances in every open scope too, though the point knows none of them. */
  forgetInstances(): void {
    this.cacheKey = {}
    this.home.keeper.evict((instance) => instance.build.point === this)
  }
}
