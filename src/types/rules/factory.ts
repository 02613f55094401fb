import type { Hooks } from '../api/hooks.js'
import type { AsResolver, AsScopedResolver } from '../api/lookup.js'
import type { KindIn } from '../api/markers.js'
import type { AsyncMethods, Effective, LifetimeOf, Model, ModelOf } from '../api/options.js'
import type { ServicePoint } from '../api/pipeline.js'
import type { AfterError, Checked, IfSome, IsAny, IsUnset, Keys } from '../state/maps.js'
import type { Locate } from '../state/paths.js'
import type { GroupMember } from '../state/registration.js'
import type { AnyState, Fact } from '../state/state.js'
import type { GuideFor } from './annotation.js'
import type { Existing, ExistingFor, Expected, ExpectedArgs, IsMissing, ProblemsWith } from './replacement.js'

/** Whether the compiler has yet to read the factory. `Gate` is any other type parameter of the call. */
export type IsUninferred<Service, Gate> = KindIn<Service, Gate> extends 'uninferred' ? true : false

/** The service's type, as far as it is known. */
export type Inferred<Service, Gate> = IsUninferred<Service, Gate> extends true ? AfterError : Service

/** The model in force. Unless it names another, the replacement of a scoped service is scoped. */
export type ModelFor<Current extends AnyState, Name, Chosen, Replaces> = [Replaces] extends [Existing<unknown, true>]
  ? [IsUnset<Chosen, Model>, IsMissing<Current, Name>] extends [true, false]
    ? 'scoped'
    : Effective<Current, Chosen>
  : Effective<Current, Chosen>

/** Why a member that is declared as scoped cannot be registered like this, or `never`. */
export type UnscopedProblem<Current extends AnyState, Name extends string, Chosen, Replaces> = [
  Replaces,
  IsMissing<Current, Name>,
  IsUnset<Chosen, Model>,
  Fact<Current, 'model'>,
] extends [Existing<unknown, true>, true, true, never]
  ? `${Name} is declared as scoped: give it a model`
  : never

/** The `c` of a factory. Only scoped and prototype factories see scoped services. */
export type ResolverFor<Current extends AnyState, InForce> = [InForce] extends [ModelOf<'scoped' | 'prototype'>]
  ? AsScopedResolver<Current>
  : AsResolver<Current>

/** The container that a factory resolves from: for a dotted name, the namespace. */
export type HomeOf<Current extends AnyState, Name extends string> = Name extends `${string}.${string}`
  ? Locate<Current, Name, 'any'>['holder']
  : Current

/** Why a model does not suit a service, or `never`. */
export type ModelProblem<InForce, Service, Init> = InForce extends `${string}_${string}`
  ? IsAny<Service> extends true
    ? never
    : | (InForce extends `${string}_deferred${string}`
          ? [Service] extends [object]
            ? IfSome<Extract<Service, Promise<unknown>>, 'a promise cannot be deferred'>
            : 'only an object or a function can be deferred'
          : never)
      | (InForce extends `${string}_initialize`
          ? `${AsyncMethods<Awaited<Service>, Init> & string}() returns a promise: use registerAsync`
          : never)
  : never

/** Why a lifetime does not suit a new service, or `never`. */
export type LifetimeProblem<Lifetime, Args> = [Lifetime] extends ['multiton'] | ['prototype']
  ? [Args] extends [never[]]
    ? [Args] extends [[]]
      ? never
      : 'give each argument of the factory a type'
    : never
  : 'multiton' extends Lifetime
    ? 'the model must be known to be a multiton, or known not to be'
    : [] extends Args
      ? never
      : `a ${Exclude<Lifetime & string, 'prototype'>} service takes no arguments: use the multiton or prototype model`

/** What a new service must be: itself, or in a group what the group holds. */
export type NewService<Current extends AnyState, Service> =
  'each' extends Keys<Current['facts']> ? GroupMember<Current> : Service

/** Why a lifetime does not suit a member of a group, or `never`. */
export type GroupProblem<Current extends AnyState, Lifetime, Args> =
  'each' extends Keys<Current['facts']>
    ? | ([Extract<Lifetime, 'multiton'>, []] extends [never, Args] ? never : 'a member of a group takes no arguments')
      | (['scoped', Fact<Current, 'each'>] extends [Lifetime, [unknown, false]]
          ? 'singletons may read this group: declare it in the scoped map to add a scoped member'
          : never)
    : never

/** The method that an `_initialize` model will call. */
export type Initializer<Init> = IsUnset<Init, string> extends true ? 'initializeService' : Init

/**
 * The `factory` parameter. It is a conditional type because the compiler evaluates those before it reads the
 * function: so a declared type guides literals and callbacks in the result, and `c` is typed even when the
 * finished call turns out to be a mistake. The `never[]` lets an argument take its type from a default value.
 */
export type FactoryFor<
  Current extends AnyState,
  Name extends string,
  Chosen,
  Service,
  Args extends unknown[],
  Init,
  Replaces = ExistingFor<Current, Name>,
  InForce = ModelFor<Current, Name, Chosen, Replaces>,
  Context = ResolverFor<HomeOf<Current, Name>, InForce>,
> = [Replaces] extends ['new']
  ? IsUninferred<Service, Name> extends true
    ? (c: Context, point: ServicePoint, ...args: never[]) => NewService<Current, GuideFor<Current, Name>>
    : Checked<
        | LifetimeProblem<LifetimeOf<InForce>, Args>
        | GroupProblem<Current, LifetimeOf<InForce>, Args>
        | ModelProblem<InForce, Service, Initializer<Init>>,
        (c: Context, point: ServicePoint, ...args: Args) => NewService<Current, Service>
      >
  : Checked<
      IsUninferred<Service, Name> extends true
        ? never
        : | ProblemsWith<Replaces, Current, Name, InForce>
          | UnscopedProblem<Current, Name, Chosen, Replaces>
          | ModelProblem<InForce, Service, Initializer<Init>>,
      (c: Context, point: ServicePoint, ...args: ExpectedArgs<Replaces>) => Expected<Replaces>
    >

/** What inference sees of a factory. */
export type FactoryShape<Args extends unknown[], Service> = (c: never, point: never, ...args: Args) => Service

/** The `value` parameter of `registerValue`. */
export type ValueFor<Current extends AnyState, Name extends string, Service, Replaces = ExistingFor<Current, Name>> = [
  Replaces,
] extends ['new']
  ? NewService<Current, IsUninferred<Service, Name> extends true ? GuideFor<Current, Name> : Service>
  : Checked<ProblemsWith<Replaces, Current, Name, 'singleton'>, Expected<Replaces>>

/** The `factory` parameter of `registerAsync`. */
export type AsyncFactoryFor<
  Current extends AnyState,
  Name extends string,
  Service,
  Replaces = ExistingFor<Current, Name>,
  Context = AsResolver<HomeOf<Current, Name>>,
> = [Replaces] extends ['new']
  ? (
      c: Context,
      point: ServicePoint,
    ) => 'each' extends Keys<Current['facts']>
      ? GroupMember<Current> | Promise<GroupMember<Current>>
      : IsUninferred<Service, Name> extends true
        ? GuideFor<Current, Name> | Promise<GuideFor<Current, Name>>
        : Service
  : Checked<
      Name extends keyof Hooks
        ? 'a hook is needed before start, and cannot be async'
        : ProblemsWith<Replaces, Current, Name, 'singleton'>,
      (c: Context, point: ServicePoint) => Expected<Replaces> | Promise<Expected<Replaces>>
    >
