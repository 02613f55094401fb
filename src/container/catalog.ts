import type { Args, Build } from '../pipeline/build.js'
import { Keeper } from '../pipeline/keeper.js'
import { NO_SETTINGS, type Settings } from '../pipeline/options.js'
import type { Home } from '../pipeline/service-point.js'
import { stack } from '../pipeline/stack.js'
import type { Definition } from './definition.js'
import { resolve } from './lookup.js'
import type { RequiredModule } from './modules.js'
import { behindProxy, FactoryResolver, Resolver } from './resolver.js'
import type { ScopeState } from './scope.js'
import type { ScopeLayout } from './scope-layout.js'
import { spareResolver } from './spare-resolver.js'
import type { StartRun } from './start.js'
import { type View, viewOf } from './view.js'

/** The depth from which a `c` has to spare the stack. */
const DEEP = 32
const MOST_PATHS = 1000

/** The state behind one container. It is apart from the container, whose property names belong to services. */
export class Catalog implements Home {
  /** A bare object finds a name faster than a `Map` does. */
  readonly definitions = Object.create(null) as Record<string, Definition | undefined>
  readonly keeper = new Keeper()
  readonly root: Catalog
  readonly fullname: string
  /** `declareScope` is only a type, so these are learnt from `createScope`, for the sake of a better error. */
  readonly scopeValueNames: Set<string>
  defaults: Settings
  modules: RequiredModule[] = []
  builder: object | undefined = undefined
  starting: StartRun | undefined = undefined
  scopeLayout: ScopeLayout | undefined = undefined
  /** The `c` or scope that this container, or one above it, was made from. It lives within that one's scope. */
  maker: View | undefined
  private paths: Map<string, [head: string, rest: string]> | undefined = undefined

  constructor(
    public facade: object,
    readonly parent: Catalog | undefined,
    readonly name: string,
  ) {
    this.root = parent?.root ?? this
    this.fullname = (name ? parent?.qualify(name) : parent?.fullname) ?? name
    this.maker = parent?.maker
    this.defaults = parent?.defaults ?? NO_SETTINGS
    this.scopeValueNames = parent?.scopeValueNames ?? new Set()
  }

  /** Whether its factories' requests need no checks but a name's. */
  get isPlain(): boolean {
    return this.keeper.state === 'open' && this.maker === undefined
  }

  qualify(name: string): string {
    return this.fullname === '' ? name : `${this.fullname}.${name}`
  }

  /** Its own definition, when no build is running: then there is nobody to note the request for. */
  shortcut(name: unknown): Definition | undefined {
    return typeof name === 'string' && stack.top === undefined ? this.definitions[name] : undefined
  }

  lookup(name: string): Definition | undefined {
    return this.definitions[name] ?? this.parent?.lookup(name)
  }

  /** Its own definitions, in registration order, without the built-in ones. */
  own(): Definition[] {
    return this.all().filter(({ builtIn }) => !builtIn)
  }

  all(): Definition[] {
    const definitions = Object.values(this.definitions) as Definition[]
    return definitions.sort((left, right) => left.position - right.position)
  }

  /** A path's first name and the rest. Slices are slow to look up, so they are kept. */
  splitPath(path: string): [head: string, rest: string] {
    let parts = this.paths?.get(path)
    if (!parts) {
      const [head = '', ...rest] = path.split('.')
      parts = [head, rest.join('.')]
      if ((this.paths ??= new Map()).size < MOST_PATHS) this.paths.set(path, parts)
    }
    return parts
  }

  descendsFrom(container: unknown): boolean {
    return this.facade === container || !!this.parent?.descendsFrom(container)
  }

  view(scope: ScopeState | undefined, build: Build | undefined): Resolver {
    return new Resolver({ catalog: this, scope: scope ?? this.maker?.scope, build })
  }

  resolverFor(build: Build): object {
    const resolver =
      this.maker === undefined ? new FactoryResolver(build) : this.view(build.scope as ScopeState | undefined, build)
    return stack.depth > DEEP ? behindProxy(resolver) : resolver
  }

  spareResolverFor(build: Build): object {
    return spareResolver(this, build)
  }

  lends(value: unknown, scope: ScopeState | undefined): boolean {
    return this.descendsFrom(value) || !!scope?.lends(value)
  }

  resolveFor(asked: unknown, definition: Definition, args: Args): unknown {
    const { catalog, scope, build } = viewOf(asked, 'The first argument of instance()')
    return resolve(catalog, scope, build, definition, args)
  }
}
