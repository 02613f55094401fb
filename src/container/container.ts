import { type Callable, expectFunction, refuse } from '../guards.js'
import { assertConfigured, interceptionOf } from '../interception/interception.js'
import { Interceptor } from '../interception/interceptor.js'
import { NO_ARGS } from '../pipeline/build.js'
import { NO_SETTINGS, type Settings } from '../pipeline/options.js'
import { ASYNC_DISPOSE } from '../pipeline/ownership.js'
import { runSpare } from '../pipeline/plain-route.js'
import { isPromise } from '../pipeline/promises.js'
import { expectBlock } from './blocks.js'
import { createBuilder } from './builder.js'
import { Catalog } from './catalog.js'
import { useDefaults } from './defaults.js'
import type { Definition } from './definition.js'
import { dispose } from './disposal.js'
import { fork } from './fork.js'
import { callHook } from './hooks.js'
import { get, getProperty } from './lookup.js'
import { requireModule } from './modules.js'
import { defineNamespace } from './namespace.js'
import { expectDefinition, findDefinition } from './paths.js'
import { define, defineValue } from './registration.js'
import { knowsKey } from './resolver.js'
import { ScopeState } from './scope.js'
import { isProbe, READ, serviceProperties } from './service-properties.js'
import { start } from './start.js'
import { VIEW, type View, viewOf } from './view.js'

const CATALOG = Symbol('catalog')

export const createInterceptor = (): Interceptor => new Interceptor()

export function createChild(parent?: unknown, name: unknown = ''): Container {
  if (typeof name !== 'string') refuse('The name of a container', 'a string', name)
  const view = parent === undefined || parent === null ? undefined : viewOf(parent, 'The parent')
  const child = new Container(view?.catalog, name)
  if (view && !(parent instanceof Container)) child[CATALOG].maker = view
  return child
}

/** The members of a container. Each one hands over to the file that does its job. */
export class Container {
  // Not a private field, so that a container still works when a hook wraps it in a proxy.
  declare readonly [CATALOG]: Catalog

  static {
    Object.setPrototypeOf(this.prototype, serviceProperties)
  }

  constructor(parent: Catalog | undefined, name: string) {
    Object.defineProperty(this, CATALOG, { value: new Catalog(this, parent, name) })
  }

  get [VIEW](): View {
    return { catalog: this[CATALOG], scope: this[CATALOG].maker?.scope }
  }

  get name(): string {
    return this[CATALOG].name
  }

  get fullname(): string {
    return this[CATALOG].fullname
  }

  get parent(): object | undefined {
    return this[CATALOG].parent?.facade
  }

  get root(): object {
    return this[CATALOG].root.facade
  }

  get defaults(): Settings {
    return this[CATALOG].defaults
  }

  get builder(): object {
    return (this[CATALOG].builder ??= callHook(this[CATALOG], 'definitionContextFactory', createBuilder, this))
  }

  get(name: unknown, ...args: unknown[]): unknown {
    const catalog = this[CATALOG]
    const own = args.length === 0 ? catalog.shortcut(name) : undefined
    if (own === undefined) return get(catalog, catalog.maker?.scope, undefined, name, args)
    const { ready, spare } = own
    if (ready !== undefined) return ready.value
    return spare === undefined
      ? own.resolve(catalog, catalog.maker?.scope, undefined, NO_ARGS)
      : runSpare(spare, own.factory)
  }

  [READ](name: string): unknown {
    const catalog = this[CATALOG]
    return getProperty(catalog, catalog.maker?.scope, undefined, name)
  }

  register(name: unknown, factory: unknown, options?: unknown): this {
    define(this[CATALOG], name, 'factory', factory, options)
    return this
  }

  registerValue(name: unknown, value: unknown, options?: unknown): this {
    defineValue(this[CATALOG], name, value, options)
    return this
  }

  registerAsync(name: unknown, factory: unknown, options?: unknown): this {
    define(this[CATALOG], name, 'async', factory, options)
    return this
  }

  define(block: unknown): this {
    expectBlock('define()', block).call(this.builder, this.builder)
    return this
  }

  namespace(name: unknown, block?: unknown, options?: unknown): this {
    defineNamespace(this[CATALOG], { name, block, options, atOnce: false }, createChild)
    return this
  }

  namespaceDefine(name: unknown, definer: unknown, options?: unknown): this {
    expectFunction('The block of namespaceDefine()', definer)
    const block: Callable = (child) => (child as Container).define(definer)
    defineNamespace(this[CATALOG], { name, block, options, atOnce: true }, createChild)
    return this
  }

  require(source: unknown, target?: unknown, method?: unknown): this | Promise<this> {
    const loading = requireModule(this[CATALOG], source, target, method)
    return isPromise(loading) ? loading.then(() => this) : this
  }

  use(options: unknown, block?: unknown): unknown {
    return useDefaults(this[CATALOG], this.defaults, options, block)
  }

  useOnly(options: unknown, block?: unknown): unknown {
    return useDefaults(this[CATALOG], NO_SETTINGS, options, block)
  }

  intercept(name: unknown, configure?: unknown): object {
    const context = this[CATALOG]
    const definition = expectDefinition(context, name)
    if (definition.namespace) refuse('What is intercepted', 'a service other than a namespace', name)
    const interceptor = callHook(context, 'interceptorImplFactory', createInterceptor)
    if (configure !== undefined) {
      expectFunction('The block of intercept()', configure)(interceptor)
      assertConfigured(definition, interceptor)
    }
    interceptionOf(definition).attach({ interceptor, context })
    return configure ? this : interceptor
  }

  pipeline(name: unknown, configure?: unknown): object {
    const { pipeline } = expectDefinition(this[CATALOG], name)
    if (configure === undefined) return pipeline
    pipeline.attempt(() => expectFunction('The block of pipeline()', configure)(pipeline))
    return this
  }

  findDefinition(name: unknown): Definition | undefined {
    return findDefinition(this[CATALOG], name)
  }

  keys(): string[] {
    return this[CATALOG].own().map(({ name }) => name)
  }

  hasKey(name: string): boolean {
    return typeof name === 'string' && this[CATALOG].definitions[name]?.builtIn === false
  }

  knowsKey(name: string): boolean {
    return knowsKey(this[VIEW], name)
  }

  respondsTo(name: string): boolean {
    return this.hasKey(name) || (!isProbe(name) && Object.hasOwn(Container.prototype, name))
  }

  descendedFrom(other: unknown): boolean {
    return this[CATALOG].descendsFrom(other)
  }

  declare(): this {
    return this
  }

  declareScope(): this {
    return this
  }

  createScope(values?: unknown): object {
    return new ScopeState(this[CATALOG], this[CATALOG].maker?.scope, values).facade
  }

  async start(options?: unknown): Promise<this> {
    await start(this[CATALOG], options)
    return this
  }

  dispose(): Promise<void> {
    return dispose(this[CATALOG].keeper)
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return this.dispose()
  }

  fork(): object {
    return fork(this[CATALOG], (parent, name) => new Container(parent, name)[CATALOG]).facade
  }
}
