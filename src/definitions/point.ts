import { viewOf } from '../core/facades.js'
import { shortcuts } from '../core/factory.js'
import type { Build, Definition, Finish, Lifetime, Slot, Step, Use } from '../core/records.js'
import { give } from '../core/resolver.js'
import type { Callable } from '../support/guards.js'
import type { Interception } from '../interception/interception.js'
import type { Place } from '../start/plan.js'
import type { Namespace } from '../container/namespace.js'
import { modelOf, type Settings } from './options.js'
import { Pipeline } from './pipeline.js'
import type { ContainerState } from './state.js'

/** A definition. Factories and elements get it as their `ServicePoint`. */
export class Point implements Definition {
  readonly fullname: string
  readonly shortcut: Step | undefined
  position: number
  replaced: Point | undefined = undefined
  namespace: Namespace | undefined = undefined
  outer: Step | undefined = undefined
  lifetime: Lifetime
  inner: Step
  finish: Finish
  isDeferred: boolean
  readonly isOwned: boolean
  refresh: ((instance: Build) => void) | undefined = undefined
  slot: Slot = { instance: undefined }
  ready: Build | undefined = undefined
  uses: Use | undefined = undefined
  moreUses: Set<string> | undefined = undefined
  readonly stop: Definition['stop']
  readonly dispose: Definition['dispose']
  readonly disposesAlways: boolean
  hasGetters = false
  /** Set if it is async, or has replaced a service that was. */
  startPlace: Place | undefined = undefined
  timing: { start: number; end: number } | undefined = undefined
  interception: Interception | undefined = undefined
  /** `keys` and the graph leave it out. */
  isBuiltIn = false
  /** A step outside every element, which its replacements keep. */
  adapt: ((next: Step) => Step) | undefined = undefined
  madePipeline: Pipeline | undefined = undefined

  /** `settings` has the options that were `given`, over the defaults. */
  constructor(
    readonly home: ContainerState,
    readonly name: string,
    readonly kind: Definition['kind'],
    public factory: Callable,
    readonly settings: Settings,
    readonly given: Settings,
  ) {
    const { route } = modelOf(settings)
    this.fullname = kind === 'given' ? name : home.qualify(name)
    this.shortcut = kind === 'factory' ? shortcuts.get(factory) : undefined
    this.position = ++home.family.clock
    this.lifetime = route.lifetime
    this.inner = route.inner
    this.finish = route.finish
    this.isDeferred = route.isDeferred
    this.stop = settings.stop
    const defaultRepeatsStop = !given.dispose && settings.dispose === settings.stop
    this.dispose = defaultRepeatsStop ? undefined : settings.dispose
    this.disposesAlways = typeof settings.dispose === 'function' || !!given.dispose
    this.isOwned = settings.owned === true
  }

  get container(): object {
    return this.home.facade
  }

  get options(): Settings {
    return Object.freeze({ model: 'singleton', ...this.settings })
  }

  get pipeline(): Pipeline {
    this.madePipeline ??= new Pipeline(this)
    return this.madePipeline
  }

  instance(container: unknown = this.container, ...args: unknown[]): unknown {
    return give(this, viewOf(container, 'The first argument of instance()'), args)
  }
}
