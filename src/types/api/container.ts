import type { EarlyTable } from '../rules/early.js'
import type { AllPaths, OwnServices, Suggesting } from '../rules/names.js'
import type { OptionsAs, OptionsShape } from '../rules/options.js'
import type { AfterDefinition, DefinitionFor, DefinitionShape, TableOptions } from '../rules/tables.js'
import type { DefinedAt } from '../rules/targets.js'
import type { Hints } from '../state/hints.js'
import type { Among, Checked, Flat, Flattened, IfSome, InferredAs, Keys, Whole } from '../state/maps.js'
import type { Locate } from '../state/paths.js'
import type { Properties } from '../state/properties.js'
import type {
  AnyState,
  BuiltInNames,
  Fact,
  Incomplete,
  NotReady,
  OwnState,
  Receiver,
  Remarked,
  State,
  StateOf,
  This,
  Visible,
  WithFacts,
} from '../state/state.js'
import type { AsBuilder } from './builder.js'
import type { Declaring, Definers } from './definers.js'
import type { Hinted, Lookup } from './lookup.js'
import type { Uninferred } from './markers.js'
import type { Accountable } from './module.js'
import type { Defaults, DisposeOptions, Model, PlainModel, Signal } from './options.js'
import type { ServicePoint } from './pipeline.js'
import type { Registering } from './register.js'
import type { AsScope, AsyncDisposal, ScopeArgs } from './scope.js'

/**
 * A container's builder. One whose type was written by hand may be a registry or not, and says so: that is what lets
 * a registry be asserted to be a `Container<Services>`.
 */
export type BuilderOf<Current extends AnyState> =
  AsBuilder<Current> | IfSome<Keys<Current['facts']>, never, AsBuilder<WithFacts<Current, { logging: true }>>>

/** The state of a fork, which has to be started again. */
export type Forked<Current extends AnyState> = WithFacts<Current, { unstarted: Fact<Current, 'async'> }>

/** What a container has besides its services. The list is closed: each member takes a name from service properties. */
export interface ContainerMembers<Current extends AnyState>
  extends Definers<'container'>, Declaring<'container', Current>, AsyncDisposal, Accountable<Current> {
  /** The name that it was made with, or `''`. */
  readonly name: string
  /** The non-empty names from the root down, joined by dots. */
  readonly fullname: string
  /** The container that it inherits from. */
  readonly parent: Container | undefined
  /** Its topmost ancestor, or itself. */
  readonly root: Container
  /** The options that later definitions start from. */
  readonly defaults: Defaults<PlainModel | Fact<Current, 'model'>>
  /** Its one builder. */
  readonly builder: BuilderOf<Current>

  /**
   * Takes a table of factories, with one set of options for them all; or calls a block with the builder. A block
   * returns its chain, so that its types reach the container.
   *
   * @example
   * ```ts
   * createRegistry<Services>().define({ add: () => new Adder(), calc: (c) => new Calculator(c.add) })
   * createRegistry<'add' | 'calc'>().define((b) => b.add(() => new Adder()).calc((c) => new Calculator(c.add)))
   * ```
   */
  define<
    Self,
    Seen extends AnyState,
    Chosen extends Model | undefined,
    Init extends string | undefined,
    Source = Uninferred,
    Names extends PropertyKey = never,
    Now extends AnyState = Receiver<Self, Seen>,
    const Given = unknown,
  >(
    this: This<Self, Seen>,
    source:
      | InferredAs<DefinitionShape<Source, Names>, DefinitionFor<Now, Source, Names, Chosen, Init>>
      | EarlyTable<Self, Seen, Names, Chosen>,
    options?: OptionsAs<OptionsShape<Chosen, Init, Given>, TableOptions<Now, Source, Names, Chosen, Given>>,
  ): AsContainer<AfterDefinition<Now, Source, Names, Chosen>>

  /** The definition of a service, here or in an ancestor. */
  findDefinition<Self, Seen extends AnyState, Path extends string, Now extends AnyState = Receiver<Self, Seen>>(
    this: This<Self, Seen>,
    name: Whole<Seen> extends unknown ? NoInfer<Suggesting<AllPaths<Now>>> : Path,
  ): ServicePoint<DefinedAt<Locate<Now, Path>, unknown>> | undefined

  /** The names of its own services, in registration order. */
  keys(): string[]
  /** Whether it has a service of that name itself. */
  hasKey<Erased = never>(name: Suggesting<OwnServices<OwnState<Current, Erased>>>): boolean
  /** Whether the name is one of its own services, or a member of containers. */
  respondsTo<Erased = never>(name: Suggesting<OwnServices<OwnState<Current, Erased>>>): boolean
  /** Whether `other` is this container or an ancestor. */
  descendedFrom(other: Container): boolean

  /** Disposes it within limits: a `timeout` for each `stop`, build in flight and disposer, or a `signal` for the whole. */
  dispose(options: DisposeOptions): Promise<void>
  /**
   * Runs every `stop`, and closes its open scopes and then what it built, dependents first. Failures come back in one
   * `AggregateError`.
   */
  dispose(): Promise<void>
}

/** The methods that are made for each state, so that `ReturnType<typeof registry.start>` is exact. */
export type Running<Current extends AnyState> = {
  /**
   * Opens a scope, with the values that `declareScope` declared and any overrides.
   *
   * @example
   * ```ts
   * await using scope = app.createScope({ userId: 'u1' })
   * ```
   */
  createScope<Erased = never>(
    this: Checked<NotReady<OwnState<Current, Erased>>, object>,
    ...values: ScopeArgs<OwnState<Current, Erased>>
  ): AsScope<OwnState<Current, Erased>>

  /**
   * Builds the `registerAsync` services, each after those that it waits for; with `eager`, every singleton that is not
   * deferred too. If that fails or `signal` aborts, it closes what it built, and may be tried again.
   */
  start<Erased = never>(
    this: Checked<Incomplete<OwnState<Current, Erased>>, object>,
    options?: { eager?: boolean | undefined; signal?: Signal | undefined },
  ): Promise<AsContainer<WithFacts<OwnState<Current, Erased>, { unstarted: never }>>>

  /** A copy of every definition, with no instances. Changing it never changes the original. */
  fork<Self>(this: Self): Self extends unknown ? AsContainer<Forked<StateOf<Self, OwnState<Current, Self>>>> : never
}

/** A container without its service properties. */
export interface ContainerCore<Current extends AnyState>
  extends Registering<'container', Current>, Running<Current>, Lookup<Current>, ContainerMembers<Current> {}

/**
 * A container of services. `Services` and `Scoped` are plain maps from names to types; the third parameter is
 * internal. A container with more services is assignable to one with fewer.
 *
 * @example
 * ```ts
 * export function registerServices(c: Container<{ db: Db }>) {
 *   return c.register('invoices', (c) => new Invoices(c.db))
 * }
 * ```
 */
export type Container<Services = {}, Scoped = {}, Facts = {}> = Remarked<
  Hints<Facts, Scoped>,
  State<Services, Scoped, Facts>,
  Visible<State<Services, Scoped, Facts>>,
  Scoped
> &
  Properties<
    State<Services, Scoped, Facts>,
    Visible<State<Services, Scoped, Facts>>,
    BuiltInNames<State<Services, Scoped, Facts>>
  > &
  Flat<ContainerCore<State<Services, Scoped, Facts>>>

/**
 * A container that cannot give services yet. The first parameter says why, so that errors do. You meet it in hovers and
 * declarations, and have no need to write it. It is no interface, because two of those are compared by all their facts.
 */
export type PendingContainer<_Reason, Services, Scoped, Facts> = Remarked<
  _Reason,
  State<Services, Scoped, Facts>,
  Services,
  Scoped
> &
  Flat<ContainerCore<State<Services, Scoped, Facts>>>

/** The container for a state, with its service properties. */
export type Settled<Current extends AnyState> = Current extends unknown
  ? Container<Current['services'], Current['scoped'], Current['facts']>
  : never

/** The container for a state. The `infer` keeps the compiler from working out the reason for a state that is generic. */
export type AsContainer<Current extends AnyState> =
  Among<Keys<Current['facts']>, 'missing' | 'unstarted'> extends never
    ? Hinted<
        Hints<Current['facts'], Current['scoped']>,
        Container<Current['services'], Current['scoped'], Current['facts']>
      >
    : Current extends infer Now extends AnyState
      ? PendingContainer<NotReady<Now>, Now['services'], Now['scoped'], Now['facts']>
      : never

/**
 * The map of a container's services: those that need no scope, without a registry's built-in ones. For a scope, it
 * has the scoped ones too.
 *
 * @example
 * ```ts
 * type Calc = ServicesOf<typeof registry>['calc']
 * ```
 */
export type ServicesOf<Holder> = Flattened<StateOf<Holder>['services']>
