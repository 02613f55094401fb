import type { AnyFunction, IsUnset, Refusal, Spelt } from '../state/maps.js'
import type { AnyState, Fact } from '../state/state.js'
import type { PipelineElement } from './pipeline.js'

/** How long an instance lives. */
export type AnyLifetime = 'singleton' | 'multiton' | 'scoped' | 'prototype'

/** The models of some lifetimes. */
export type ModelOf<Of extends AnyLifetime> = `${Of}${'' | '_deferred' | '_initialize' | '_deferred_initialize'}`

/**
 * A lifetime (`singleton`, `multiton`, `scoped` or `prototype`), optionally followed by `_deferred`, `_initialize`
 * or both.
 */
export type Model = ModelOf<AnyLifetime>

/** The models that leave a service's type as it is, and may so be a default without a block. */
export type PlainModel = ModelOf<'singleton' | 'prototype'>

/** The lifetime of a model. */
export type LifetimeOf<Of> = Of extends `${infer Head}_${string}` ? Head : Of

/** The model in force.  */
export type Effective<Current extends AnyState, Chosen> =
  IsUnset<Chosen, Model> extends true
    ? 'model' extends keyof Current['facts']
      ? Fact<Current, 'model'>
      : 'singleton'
    : Chosen

/** The names of the methods that can be called without arguments. */
export type MethodOf<Service> = Spelt<
  { [Name in keyof Service & string]: Service[Name] extends () => unknown ? Name : never }[keyof Service & string]
>

/** Those of `Names` whose method returns a promise. */
export type AsyncMethods<Service, Names> = Names extends keyof Service
  ? Service[Names] extends AnyFunction
    ? [ReturnType<Service[Names]>] extends [never]
      ? never
      : unknown extends ReturnType<Service[Names]>
        ? never
        : [Extract<ReturnType<Service[Names]>, Promise<unknown>>] extends [never]
          ? never
          : Names
    : never
  : never

/** The options of `registerValue`. */
export interface ValueOptions<Service> {
  /** Closes the service when its container or scope is disposed: a function, or a method's name. `false` leaves it open. */
  dispose?: ((service: Service) => unknown) | MethodOf<Service> | false | undefined
  /** Stops the service from taking in work, before anything is closed: a function, or a method's name. */
  stop?: ((service: Service) => unknown) | MethodOf<Service> | undefined
  /** `true` if this container must have the name already, and `false` if it must not. */
  replace?: boolean | undefined
}

/** The options of `namespace`. */
export interface NamespaceOptions<Chosen> {
  /** The lifetime, and whether to defer and to initialize. The default is `singleton`. */
  model?: Chosen
  /** Elements to add to the service's pipeline. */
  elements?: readonly PipelineElement[] | undefined
}

/** The `initMethod` option. */
export type InitOption<InForce, Service> = [InForce] extends [`${string}_initialize`]
  ? MethodOf<Service> | undefined
  : Refusal<'initMethod needs an _initialize model'>

/** The options of `register`, and of a table. */
export interface ServiceOptions<Service, InForce, Args extends unknown[]>
  extends NamespaceOptions<Model | undefined>, ValueOptions<Service> {
  /** The method that an `_initialize` model calls, in place of `initializeService`. */
  initMethod?: InitOption<InForce, Service>
  /** Makes a multiton's cache key from its arguments. */
  key?: [InForce] extends [ModelOf<'multiton'>] ? (...args: Args) => unknown : Refusal<'key needs a multiton model'>
  /** Has each instance of a prototype close with the scope or container that it was made for. */
  owned?:
    ([InForce] extends [ModelOf<'prototype'>] ? boolean : false | Refusal<'owned needs a prototype model'>) | undefined
}

/** The models of an async service. */
export type AsyncModel = Spelt<'singleton' | 'singleton_initialize'>

/** The options of `registerAsync`. */
export interface AsyncOptions<Service, InForce, After>
  extends NamespaceOptions<AsyncModel | undefined>, ValueOptions<Service> {
  /** The method that the `singleton_initialize` model calls and awaits, in place of `initializeService`. */
  initMethod?: InitOption<InForce, Service>
  /** The async services that it starts after. Without this option it waits for all that were registered earlier. */
  after?: readonly After[] | undefined
}

/** The options of `dispose`. */
export interface DisposeOptions {
  /** The milliseconds that each `stop`, build in flight and disposer gets. One that overruns is reported, and the rest go on. */
  timeout?: number | undefined
  /** One deadline for the whole disposal. Once it aborts, the remaining `stop`s and disposers are called but not awaited. */
  signal?: Signal | undefined
}

/** The program's `AbortSignal`, or the part of it that is used here if its `lib` has none. */
export type Signal = typeof globalThis extends { AbortSignal: { prototype: infer Native } }
  ? Native
  : { readonly aborted: boolean; readonly reason: unknown }

/** The default options of a container, as `use` takes and returns them. */
export interface Defaults<Chosen = PlainModel> {
  /** The default model. */
  readonly model?: Chosen
  /** Elements for every pipeline. */
  readonly elements?: readonly PipelineElement[] | undefined
  /** How to close every service. A method's name applies to the services that have that method. */
  readonly dispose?: ((service: unknown) => unknown) | string | false | undefined
  /** The method that `_initialize` models call. Only the run time checks that each service has it. */
  readonly initMethod?: string | undefined
  /** The cache key of every multiton. */
  readonly key?: ((...args: unknown[]) => unknown) | undefined
  /** Whether every prototype's instances close with the scope or container that they were made for. */
  readonly owned?: boolean | undefined
  /** `false` refuses every name that is registered already, for values too. Only the run time checks a default. */
  readonly replace?: boolean | undefined
}
