import type { Hooks } from './hooks.js'
import type { AsResolver, AsScopedResolver } from './lookup.js'
import type { AfterError, Checked, IfSome, IsAny, Keys } from './maps.js'
import type { ArgsOf, KindOf, ServiceOf } from './markers.js'
import type { AsyncMethods, Effective, InitMethodOf, LifetimeOf, ModelOf, ServiceOptions } from './options.js'
import type { AnyPlace, Choices, Locate } from './paths.js'
import type { ServicePoint } from './pipeline.js'
import type { AnyState, Fact, MemberOf, NamesIn, OwnIn, Visible } from './state.js'

/** Nothing that a factory can return has this type. */
declare const uninferred: unique symbol

/** What `Service` is until the compiler has read the factory, and stays when the call fails to compile. */
export type Uninferred = typeof uninferred

/** Whether the compiler has yet to read the factory. */
export type IsUninferred<Service> = [Uninferred] extends [Service]
  ? [Service] extends [Uninferred]
    ? IsAny<Service> extends true
      ? false
      : true
    : false
  : false

/** The service's type, as far as it is known. */
export type Known<Service> = IsUninferred<Service> extends true ? AfterError : Service

/** The service that a new definition has to stay true to. */
export interface Existing<Member, IsScoped> {
  /** Its type in the map. */
  member: Member
  /** Whether that is the scoped map. */
  scoped: IsScoped
}

/** The own service at a place, or `undefined`. */
export type ExistingAt<At extends AnyPlace> =
  At['name'] extends NamesIn<At['holder']>
    ? At['name'] extends OwnIn<At['holder']>
      ? Existing<MemberOf<At['holder'], At['name']>, At['name'] extends Keys<Visible<At['holder']>> ? false : true>
      : undefined
    : At['name'] extends keyof Hooks
      ? Existing<Hooks[At['name']], false>
      : undefined

/** The service that registering `Name` would replace or fulfil, or `undefined`. */
export type ExistingFor<Current extends AnyState, Name extends string> = Name extends unknown
  ? ExistingAt<Locate<Current, Name, 'any'>>
  : never

/** What is wrong with registering a name, or `never`. */
export type NameProblem<Current extends AnyState, Name extends string> = Name extends ''
  ? 'a service name cannot be empty'
  : ExistingFor<Current, Name> extends Existing<infer Member, unknown>
    ? KindOf<Member> extends 'namespace'
      ? `${Name} is a namespace, and cannot be a service too`
      : Name extends `${string}.${string}` & Fact<Current, 'missing'>
        ? `${Name} is not registered yet: register it inside its namespace`
        : Name extends Fact<Current, 'values'>
          ? `${Name} is a scope value: give it to createScope()`
          : never
    : Name extends `${string}.${string}`
      ? ReplaceableAt<Locate<Current, Name, 'any'>>
      : never

/** What a dotted name could have meant. */
export type ReplaceableAt<At extends AnyPlace> = At['prefix'] extends ''
  ? 'a dotted name replaces a service in a namespace, and there is no such namespace'
  : Checked<Choices<At, OwnIn<At['holder']> & NamesIn<At['holder']>>, 'that namespace has no service to replace'>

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
  ? never
  : 'multiton' extends Lifetime
    ? 'the model must be known to be a multiton, or known not to be'
    : [] extends Args
      ? never
      : `a ${Exclude<Lifetime & string, 'prototype'>} service takes no arguments: use the multiton or prototype model`

/** Why a lifetime does not suit the service that it replaces or fulfils, or `never`. */
export type ReplacementProblem<Lifetime, Kind, Name extends string, MayBeScoped> = Kind extends 'plain'
  ? 'multiton' extends Lifetime
    ? `${Name} is not typed as a Multiton<Args, Service>`
    : 'scoped' extends Lifetime
      ? true extends MayBeScoped
        ? never
        : `${Name} is not scoped, and a replacement cannot be: singletons may depend on it`
      : never
  : [Lifetime] extends [Kind]
    ? never
    : `${Name} takes arguments, and needs the ${Kind & string} model`

/** Whether `Name` is declared by an interface and not registered yet. */
export type IsMissing<Current extends AnyState, Name> = Name extends Fact<Current, 'missing'> ? true : false

/** The method that an `_initialize` model will call. */
export type Initializer<Init> = undefined extends Init ? 'initializeService' : Init

/**
 * The `factory` parameter. It is a conditional type because the compiler evaluates those before it reads the
 * function: so a declared type guides literals and callbacks in the result, and `c` is typed even when the
 * finished call turns out to be a mistake. The `never[]` lets an argument take its type from a default value.
 */
export type FactoryFor<
  Current extends AnyState,
  Name extends string,
  InForce,
  Service,
  Args extends unknown[],
  Init,
  Replaces = ExistingFor<Current, Name>,
  Context = ResolverFor<HomeOf<Current, Name>, InForce>,
> = [Replaces] extends [undefined]
  ? IsUninferred<Service> extends true
    ? (c: Context, point: ServicePoint, ...args: never[]) => unknown
    : Checked<
        LifetimeProblem<LifetimeOf<InForce>, Args> | ModelProblem<InForce, Service, Initializer<Init>>,
        (c: Context, point: ServicePoint, ...args: Args) => Service
      >
  : Checked<
      IsUninferred<Service> extends true
        ? never
        : ProblemsWith<Replaces, Current, Name, InForce> | ModelProblem<InForce, Service, Initializer<Init>>,
      (c: Context, point: ServicePoint, ...args: ExpectedArgs<Replaces>) => Expected<Replaces>
    >

/** What inference sees of a factory. */
export type FactoryShape<Args extends unknown[], Service> = (c: never, point: never, ...args: Args) => Service

/** Why a model does not suit the services that it may replace. */
export type ProblemsWith<Replaces, Current extends AnyState, Name extends string, InForce> =
  Replaces extends Existing<infer Member, infer IsScoped>
    ? ReplacementProblem<LifetimeOf<InForce>, KindOf<Member>, Name, IsScoped | IsMissing<Current, Name>>
    : never

/** The type that a replacement must have. Under a union of names, it must suit each. */
export type Expected<Replaces> = (
  Replaces extends Existing<infer Member, unknown> ? (service: ServiceOf<Member>) => void : never
) extends (service: infer Service) => void
  ? Service
  : never

/** The arguments that a replacement gets. */
export type ExpectedArgs<Replaces> = Replaces extends Existing<infer Member, unknown> ? ArgsOf<Member> : never

/** The `options` parameter. */
export type OptionsFor<Current extends AnyState, Chosen, Service, Args extends unknown[], Init> = ServiceOptions<
  Chosen,
  Effective<Current, Chosen>,
  NoInfer<Awaited<Known<Service>>>,
  IsUninferred<Service> extends true ? AfterError : Args,
  InitFor<Awaited<Known<Service>>, Init>
>

/** The `initMethod` option: what was written if the service has that method, else the methods that it has. */
export type InitFor<Service, Init> =
  IsAny<Service> extends true ? Init : [Init] extends [InitMethodOf<Service>] ? Init : InitMethodOf<Service>

/** The `value` parameter of `registerValue`. */
export type ValueFor<Current extends AnyState, Name extends string, Service, Replaces = ExistingFor<Current, Name>> = [
  Replaces,
] extends [undefined]
  ? Service
  : Checked<ProblemsWith<Replaces, Current, Name, 'singleton'>, Expected<Replaces>>

/** The `factory` parameter of `registerAsync`. */
export type AsyncFactoryFor<
  Current extends AnyState,
  Name extends string,
  Service,
  Replaces = ExistingFor<Current, Name>,
  Context = AsResolver<HomeOf<Current, Name>>,
> = [Replaces] extends [undefined]
  ? (c: Context, point: ServicePoint) => IsUninferred<Service> extends true ? unknown : Service
  : Checked<
      Name extends keyof Hooks
        ? 'a hook is needed before start, and cannot be async'
        : ProblemsWith<Replaces, Current, Name, 'singleton'>,
      (c: Context, point: ServicePoint) => Expected<Replaces> | Promise<Expected<Replaces>>
    >
