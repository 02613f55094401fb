import { NO_ARGS } from '../core/build.js'
import { isProbe, VIEW, viewOf } from '../core/facades.js'
import { running } from '../core/lineage.js'
import { knowsKey } from '../core/lookup.js'
import type { View } from '../core/records.js'
import { addGetter, get, LEARN } from '../core/resolver.js'
import {
  type Bag,
  BOOLEAN,
  type Callable,
  expectFunction,
  isFunction,
  type OptionRules,
  readOptions,
  refuse,
} from '../support/guards.js'
import { adopt, dispose } from '../closing/dispose.js'
import { Keeper } from '../closing/keeper.js'
import { start } from '../start/start.js'
import { disposedError } from '../support/messages.js'
import { tagOf } from '../support/promises.js'
import { expectBlock } from '../definitions/blocks.js'
import { createBuilder } from './builder.js'
import { useDefaults } from '../definitions/defaults.js'
import { disposable } from './disposable.js'
import { fork } from './fork.js'
import { callHook } from '../definitions/hooks.js'
import { intercept } from '../definitions/intercept.js'
import { requireModule } from './modules.js'
import { defineNamespace } from './namespace.js'
import { NO_SETTINGS, type Settings } from '../definitions/options.js'
import { expectDefinition, findDefinition } from '../definitions/paths.js'
import type { Point } from '../definitions/point.js'
import { define, defineAsync, defineTable, defineValue } from '../definitions/registration.js'
import { createScope } from './scope.js'
import { ContainerState } from '../definitions/state.js'

const CATALOG = Symbol('catalog')

/** A container that lives for one request would not earn back what its getters cost. */
const READS_BEFORE_GETTERS = 32

const childRules: OptionRules = { name: ['a string', (value) => typeof value === 'string'], owned: BOOLEAN }

const isTable = (value: unknown): value is Bag => ['[object Object]', '[object Module]'].includes(tagOf(value))

export function createChild(parent?: unknown, options: unknown = ''): Container {
  const given = typeof options === 'string' ? { name: options } : readOptions('createContainer()', options, childRules)
  const { name = '', owned } = given as { name?: string; owned?: boolean }
  const isRoot = (parent === undefined || parent === null) && !owned
  if (isRoot) return new Container(undefined, name)

  const view = viewOf(parent, 'The parent')
  const keeper = new Keeper(owned ? (view.scope ?? view.catalog).keeper : undefined)
  if (!keeper.isOpenTo(view.build)) throw disposedError('add an owned container')
  if (owned) adopt(keeper, view.build)
  const maker = view === view.catalog.view ? view.catalog.maker : view
  const child = new Container(view.catalog as ContainerState, name, maker, keeper)
  if (running.build?.task) child[CATALOG].madeDuringStart = running.build
  return child
}

/** The members of a container. Each one hands over to the file that does its job. */
export class Container {
  // Not a private field, so that a container still works when a hook wraps it in a proxy.
  declare readonly [CATALOG]: ContainerState

  static {
    Object.setPrototypeOf(this.prototype, disposable)
  }

  constructor(parent: ContainerState | undefined, name: string, maker?: View, keeper = new Keeper()) {
    Object.defineProperty(this, CATALOG, { value: new ContainerState(this, parent, name, maker, keeper) })
  }

  get [VIEW](): View | undefined {
    return (this[CATALOG] as ContainerState | undefined)?.view
  }

  [LEARN](name: string): void {
    const catalog = this[CATALOG]
    catalog.propertyReads++
    if (catalog.propertyReads < READS_BEFORE_GETTERS) return
    addGetter(this, catalog.family, name, (container: Container) => container[CATALOG].view)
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
    const catalog = this[CATALOG]
    catalog.builder ??= callHook(catalog, 'definitionContextFactory', createBuilder, this)
    return catalog.builder
  }

  get(name: unknown, ...args: unknown[]): unknown {
    // An empty list that is not passed on is never made.
    return get(this[CATALOG].view, name, args.length === 0 ? NO_ARGS : args)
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
    defineAsync(this[CATALOG], name, factory, options)
    return this
  }

  define(source: unknown, options?: unknown): this {
    if (isFunction(source)) expectBlock('define()', source).call(this.builder, this.builder)
    else if (isTable(source)) defineTable(this[CATALOG], source, options)
    else refuse('The argument of define()', 'a block or a table of factories', source)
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

  require(source: unknown, target?: unknown, method?: unknown): unknown {
    return requireModule(this, this[CATALOG], { source, target, method, asker: this[CATALOG].module })
  }

  use(options: unknown, block?: unknown): unknown {
    return useDefaults(this[CATALOG], this.defaults, options, block)
  }

  useOnly(options: unknown, block?: unknown): unknown {
    return useDefaults(this[CATALOG], NO_SETTINGS, options, block)
  }

  intercept(name: unknown, configure?: unknown): object {
    const interceptor = intercept(this[CATALOG], name, configure)
    return configure ? this : interceptor
  }

  pipeline(name: unknown, configure?: unknown): object {
    const { pipeline } = expectDefinition(this[CATALOG], name)
    if (configure === undefined) return pipeline
    pipeline.attempt(() => expectFunction('The block of pipeline()', configure)(pipeline))
    return this
  }

  findDefinition(name: unknown): Point | undefined {
    return findDefinition(this[CATALOG], name)
  }

  keys(): string[] {
    return this[CATALOG].listed().map(({ name }) => name)
  }

  hasKey(name: string): boolean {
    return typeof name === 'string' && this[CATALOG].definitions[name]?.isBuiltIn === false
  }

  knowsKey(name: string): boolean {
    return knowsKey(this[CATALOG].view, name)
  }

  respondsTo(name: string): boolean {
    return this.hasKey(name) || (!isProbe(name) && Object.hasOwn(Container.prototype, name))
  }

  descendedFrom(other: unknown): boolean {
    // Not by identity, since a deferred namespace is a stand-in for its container.
    const wanted = (other as Container | undefined)?.[CATALOG]
    let level: ContainerState | undefined = this[CATALOG]
    while (level && level !== wanted) level = level.parent
    return !!level
  }

  declare(): this {
    return this
  }

  declareScope(): this {
    return this
  }

  createScope(values?: unknown): object {
    return createScope(this[CATALOG].view, values)
  }

  async start(options?: unknown): Promise<this> {
    await start(this[CATALOG], options)
    return this
  }

  dispose(options?: unknown): Promise<void> {
    return dispose(this[CATALOG].keeper, options)
  }

  fork(): object {
    return fork(this[CATALOG], (parent, name) => new Container(parent, name)[CATALOG]).facade
  }
}
