import type { Args, Build } from '../pipeline/build.js'
import { Keeper } from '../pipeline/keeper.js'
import { NO_SETTINGS, type Settings } from '../pipeline/options.js'
import type { Home } from '../pipeline/service-point.js'
import type { Definition } from './definition.js'
import { resolve } from './lookup.js'
import type { RequiredModule } from './modules.js'
import { Resolver } from './resolver.js'
import type { ScopeState } from './scope.js'
import type { StartRun } from './start.js'
import { viewOf } from './view.js'

/** The state behind one container. It is apart from the container, whose property names belong to services. */
export class Catalog implements Home {
  readonly definitions = new Map<string, Definition>()
  readonly keeper = new Keeper()
  readonly root: Catalog
  readonly fullname: string
  /** `declareScope` is only a type, so these are learnt from `createScope`, for the sake of a better error. */
  readonly scopeValueNames: Set<string>
  defaults: Settings
  modules: RequiredModule[] = []
  builder: object | undefined
  starting: StartRun | undefined
  /** Made inside a factory, which may be part of the parent's own start: waiting for that would never end. */
  madeByFactory = false

  constructor(
    public facade: object,
    readonly parent: Catalog | undefined,
    readonly name: string,
  ) {
    this.root = parent?.root ?? this
    this.fullname = (name ? parent?.qualify(name) : parent?.fullname) ?? name
    this.defaults = parent?.defaults ?? NO_SETTINGS
    this.scopeValueNames = parent?.scopeValueNames ?? new Set()
  }

  qualify(name: string): string {
    return this.fullname ? `${this.fullname}.${name}` : name
  }

  lookup(name: string): Definition | undefined {
    return this.definitions.get(name) ?? this.parent?.lookup(name)
  }

  /** Its own definitions, in registration order, without the built-in ones. */
  own(): Definition[] {
    return [...this.definitions.values()].filter(({ builtIn }) => !builtIn)
  }

  descendsFrom(container: unknown): boolean {
    return this.facade === container || !!this.parent?.descendsFrom(container)
  }

  view(scope: ScopeState | undefined, build: Build | undefined): object {
    return new Resolver(this, scope, build)
  }

  lends(value: object, scope: ScopeState | undefined): boolean {
    return this.descendsFrom(value) || !!scope?.lends(value)
  }

  resolveFor(asked: unknown, definition: Definition, args: Args): unknown {
    const { catalog, scope, build } = viewOf(asked, 'The first argument of instance()')
    return resolve(catalog, scope, build, definition, args)
  }
}
