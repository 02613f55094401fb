import type { EarlyAsyncFactory } from '../rules/early.js'
import type { AsyncFactoryFor, FactoryShape, Inferred, ValueFor } from '../rules/factory.js'
import type { AfterModule, Dig, ModuleIn, SourceFor, TargetIn } from '../rules/modules.js'
import type { AsyncOptionsFor, OptionsAs, OptionsShape, ValueOptionsFor } from '../rules/options.js'
import type { Changeable, Interceptable, InterceptorAt, PipelineAt } from '../rules/targets.js'
import type { AfterBlock, PromiseFrom } from '../state/blocks.js'
import type { DeclarationProblem, Declared, ScopeDeclared, ScopeProblem } from '../state/declaration.js'
import type { Checked, IfSome, InferredAs, IsAny } from '../state/maps.js'
import type { Closed, NamespaceBlock, NamespaceName, Opened } from '../state/namespaces.js'
import type { MarkedAsync, Registered } from '../state/registration.js'
import type { AnyState, Receiver, This } from '../state/state.js'
import type { AsBuilder } from './builder.js'
import type { AsContainer } from './container.js'
import type { Uninferred } from './markers.js'
import type { AsyncModel, Model, NamespaceOptions } from './options.js'
import type { NameFor } from './register.js'
import type { Use } from './use.js'

/** A container or a builder, whichever the chain is on. */
export type As<Face, Current extends AnyState> = Face extends 'builder' ? AsBuilder<Current> : AsContainer<Current>

/** A block that gets a builder, as its argument and as `this`. */
export type BuilderBlock<Current extends AnyState> = (this: AsBuilder<Current>, b: AsBuilder<Current>) => unknown

/** What `require` returns: a promise if the module is still loading, or is async. */
export type AfterRequire<Face, Current extends AnyState, Source, Module> =
  As<Face, AfterModule<Current, Module>> extends infer Result
    ? IfSome<Extract<Source, Promise<unknown>> | PromiseFrom<Module>, Promise<Result>, Result>
    : never

/** The other members that containers and builders share. Each changes the container, and returns it with a wider type. */
export interface Definers<Face> {
  /** Adds a ready value. It comes back as given, is never awaited, and is closed only by a `dispose` option. */
  registerValue<
    Self,
    Seen extends AnyState,
    Name extends string,
    Service = Uninferred,
    Current extends AnyState = Receiver<Self, Seen>,
    const Given = unknown,
  >(
    this: This<Self, Seen>,
    name: NameFor<Current, Name>,
    value: ValueFor<Current, Name, Service>,
    options?: OptionsAs<
      OptionsShape<never, never, Given>,
      ValueOptionsFor<Current, Name, Inferred<Service, Name>, Given>
    >,
  ): As<Face, Registered<Current, Name, 'singleton', Inferred<Service, Name>>>

  /**
   * Adds a singleton that `start()` builds. Its dependents get the finished value, not a promise.
   *
   * @example
   * ```ts
   * registry.registerAsync('db', (c) => connect(c.config), { dispose: (db) => db.close() })
   * ```
   */
  registerAsync<
    Self,
    Seen extends AnyState,
    Name extends string,
    Chosen extends AsyncModel | undefined,
    Init extends string | undefined,
    Service = Uninferred,
    Current extends AnyState = Receiver<Self, Seen>,
    const Given = unknown,
  >(
    this: This<Self, Seen>,
    name: NameFor<Current, Name>,
    factory: InferredAs<
      FactoryShape<[], Service>,
      [Current] extends [never]
        ? EarlyAsyncFactory<Receiver<Self, Seen>, Name>
        : AsyncFactoryFor<Current, Name, Service>
    >,
    options?: OptionsAs<OptionsShape<Chosen, Init, Given>, AsyncOptionsFor<Current, Name, Chosen, Service, Given>>,
  ): As<Face, MarkedAsync<Registered<Current, Name, 'singleton', Awaited<Inferred<Service, Name>>>, Name>>

  /**
   * Adds a child container as a service, or extends the one of that name. The block runs at first use.
   *
   * @example
   * ```ts
   * registry.namespace('operations', (ns) => ns.register('add', () => new Adder()))
   * ```
   */
  namespace<
    Self,
    Seen extends AnyState,
    Name extends string,
    Chosen extends Model | undefined,
    Block extends (ns: AsContainer<Opened<Current, Name>>) => unknown,
    Current extends AnyState = Receiver<Self, Seen>,
  >(
    this: This<Self, Seen>,
    name: NamespaceName<Current, Name>,
    block?: NamespaceBlock<Current, AfterBlock<Opened<Current, Name>, Block>, Chosen, Block>,
    options?: NamespaceOptions<Chosen>,
  ): As<Face, Closed<Current, Name, AfterBlock<Opened<Current, Name>, Block>, Chosen>>

  /** Like `namespace`, but the block runs at once and gets the namespace's builder. */
  namespaceDefine<
    Self,
    Seen extends AnyState,
    Name extends string,
    Chosen extends Model | undefined,
    Block extends BuilderBlock<Opened<Current, Name>>,
    Current extends AnyState = Receiver<Self, Seen>,
  >(
    this: This<Self, Seen>,
    name: NamespaceName<Current, Name>,
    block: NamespaceBlock<Current, AfterBlock<Opened<Current, Name>, Block>, Chosen, Block>,
    options?: NamespaceOptions<Chosen>,
  ): As<Face, Closed<Current, Name, AfterBlock<Opened<Current, Name>, Block>, Chosen>>

  /**
   * Runs a module, once for this container. `source` is a function, an object that holds one, or a promise of
   * either. `target` is a dotted path to the holder, and `method` defaults to `registerServices`.
   *
   * @example
   * ```ts
   * const app = await registry.require(registerServices).require(import('./billing.js'))
   * ```
   */
  require<
    Self,
    Seen extends AnyState,
    Source extends object | string,
    Target extends string = '',
    Method extends string = 'registerServices',
    Current extends AnyState = Receiver<Self, Seen>,
  >(
    this: This<Self, Seen>,
    source: InferredAs<Source, SourceFor<Current, Source, Target, Method>>,
    target?: Target extends TargetIn<Awaited<Source>, Target> ? Target : TargetIn<Awaited<Source>, Target>,
    method?: Method extends keyof Dig<Awaited<Source>, Target> ? Method : keyof Dig<Awaited<Source>, Target> & string,
  ): AfterRequire<Face, Current, Source, ModuleIn<Dig<Awaited<Source>, Target>, Method>>

  /**
   * Merges default options for later definitions.
   *
   * @example
   * ```ts
   * registry.use({ model: 'prototype' }, (c) => c.register('job', () => new Job()))
   * ```
   */
  readonly use: Use<Face, true>

  /** Like `use`, but replaces the defaults. */
  readonly useOnly: Use<Face, false>

  /** Adds an interceptor to a service, own or inherited, and returns it to be configured. */
  intercept<Self, Seen extends AnyState, Path extends string, Current extends AnyState = Receiver<Self, Seen>>(
    this: This<Self, Seen>,
    name: Path extends unknown ? Interceptable<Current, Path> : Path,
  ): InterceptorAt<Current, Path>
  /** Adds an interceptor that `configure` sets up, and continues the chain. */
  intercept<Self, Seen extends AnyState, Path extends string, Current extends AnyState = Receiver<Self, Seen>>(
    this: This<Self, Seen>,
    name: Path extends unknown ? Interceptable<Current, Path> : Path,
    configure: (interceptor: InterceptorAt<Current, Path>) => unknown,
  ): As<Face, Current>

  /** The pipeline of a service, own or inherited. */
  pipeline<Self, Seen extends AnyState, Path extends string, Current extends AnyState = Receiver<Self, Seen>>(
    this: This<Self, Seen>,
    name: Path extends unknown ? Changeable<Current, Path> : Path,
  ): PipelineAt<Current, Path>
  /** Gives a service's pipeline to `configure`, and continues the chain. */
  pipeline<Self, Seen extends AnyState, Path extends string, Current extends AnyState = Receiver<Self, Seen>>(
    this: This<Self, Seen>,
    name: Path extends unknown ? Changeable<Current, Path> : Path,
    configure: (pipeline: PipelineAt<Current, Path>) => unknown,
  ): As<Face, Current>
}

/**
 * The two that are made for each state: with a type argument given, nothing else is inferred. Comparing two containers
 * compares them with `any` for that argument, which must not lead to a new type.
 */
export interface Declaring<Face, Current extends AnyState> {
  /**
   * Declares names for the builder, or an interface of services to register in any order. A second interface
   * declares scoped services.
   */
  declare<Declaration extends string | object, Scoped extends object = {}>(
    this: Checked<DeclarationProblem<Current, Declaration>, unknown>,
  ): IsAny<Declaration> extends true ? unknown : As<Face, Declared<Current, Declaration, Scoped>>

  /** Declares the values that `createScope` requires, and that scoped and prototype factories see. */
  declareScope<Values extends object>(
    this: Checked<ScopeProblem<Current, Values>, unknown>,
  ): IsAny<Values> extends true ? unknown : As<Face, ScopeDeclared<Current, Values>>
}
