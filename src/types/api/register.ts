import type { GuideFor } from '../rules/annotation.js'
import type { EarlyFactory } from '../rules/early.js'
import type { FactoryFor, FactoryShape, Inferred, IsUninferred } from '../rules/factory.js'
import type { Registrable, Suggesting } from '../rules/names.js'
import type { OptionsAs, OptionsFor, OptionsShape } from '../rules/options.js'
import type { NameProblem } from '../rules/replacement.js'
import type { Among, BoxKey, CheckedString, IsAny, IsUnset, Keys, ValueAt } from '../state/maps.js'
import type { IsLiteral } from '../state/paths.js'
import type { Registered, WithUsual } from '../state/registration.js'
import type { AnyState, Fact, NamesIn, OwnState } from '../state/state.js'
import type { As } from './definers.js'
import type { Hooks } from './hooks.js'
import type { AsResolver } from './lookup.js'
import type { KindIn, Uninferred } from './markers.js'
import type { Effective, Model } from './options.js'
import type { ServicePoint } from './pipeline.js'

// `register` is made anew for each state, so the compiler instantiates its types twice: with the state, and then with the
// call. The costly ones wait behind a test of `Erased`, which makes the first time cheap.
// See `OwnState` for that parameter.

/** Whether a registration is the usual one, which needs few of the rules: a new plain name, and no model. */
export type IsUsual<Current extends AnyState, Name, Chosen> =
  Name extends UnusualNames<Current> ? false : IsUnset<Chosen, Model>

/** The names that need the full rules. In a container with facts that a new service must heed, all do. */
export type UnusualNames<Current extends AnyState> =
  RulesOf<Current> extends never ? NamesIn<Current> | keyof Hooks | '' | `${string}.${string}` : string

/** Those of a container's facts that a new service must heed. */
export type RulesOf<Current extends AnyState> = Among<Keys<Current['facts']>, 'model' | 'each' | 'own'>

/** Whether a registration just fulfils a plain member of an interface, with no model. That needs few of the rules too. */
export type IsDue<Current extends AnyState, Name, Chosen> =
  Name extends Fact<Current, 'missing'>
    ? (Name & Fact<Current, 'values'>) | RulesOf<Current> extends never
      ? Name extends Keys<Current['services']>
        ? KindIn<Current['services'][Name], Name> extends 'plain'
          ? IsUnset<Chosen, Model>
          : false
        : false
      : false
    : false

/** The factory of such a member. */
export type DueFactory<Current extends AnyState, Name> = Current extends unknown
  ? (c: AsResolver<Current>, point: ServicePoint) => ValueAt<Current['services'], Name>
  : never

/**
 * The name if it may be registered, else why not. An editor asks for completions with `Name` left at `string`. Two
 * signatures are compared with `any` for it, which must not lead to a new type.
 */
export type CheckedName<Current extends AnyState, Name extends string> = string extends Name
  ? IsAny<Name> extends true
    ? string
    : Suggesting<Registrable<Current>>
  : Name extends UnusualNames<Current>
    ? CheckedString<NameProblem<Current, Name>, Name>
    : Name

/** The `name` parameter: `InferredAs`, which here waits for the name alone, since the services may be generic. */
export type NameFor<Current extends AnyState, Name extends string> =
  BoxKey<Name> extends infer Key extends string
    ? { [key: string]: unknown; value: CheckedName<Current, Name> }[Key]
    : Name

/** The factory that `register` takes. */
export type RegisteredFactory<
  Current extends AnyState,
  Name extends string,
  Chosen,
  Service,
  Args extends unknown[],
  Init,
> =
  IsUsual<Current, Name, Chosen> extends true
    ? IsUninferred<Service, Name> extends true
      ? (c: AsResolver<Current>, point: ServicePoint, ...args: never[]) => GuideFor<Current, Name>
      : Args extends []
        ? (c: AsResolver<Current>, point: ServicePoint) => Service
        : FactoryFor<Current, Name, Chosen, Service, Args, Init>
    : IsDue<Current, Name, Chosen> extends true
      ? DueFactory<Current, Name>
      : FactoryFor<Current, Name, Chosen, Service, Args, Init>

/** The `factory` parameter: `InferredAs`, written out so that neither type is instantiated before it is needed. */
export type FactoryParameter<
  Current extends AnyState,
  Name extends string,
  Chosen,
  Service,
  Args extends unknown[],
  Init,
  Erased,
> =
  KeyUnless<Erased> extends infer Key extends string
    ? {
        [key: string]: unknown
        value: [Args] extends [never]
          ? EarlyFactory<Current, Name, Chosen>
          : RegisteredFactory<Current, Name, Chosen, Service, Args, Init>
      }[Key]
    : FactoryShape<Args, Service>

/** The key that opens the box, unless the signature is only being compared. */
export type KeyUnless<Erased> = IsAny<Erased> extends true ? false : 'value'

/** The state after `register`. */
export type AfterFactory<Current extends AnyState, Name extends string, Chosen, Service, Args extends unknown[]> =
  IsUsual<Current, Name, Chosen> | IsLiteral<Name> extends true
  ? WithUsual<Current, `${Name}`, Inferred<Service, Name>>
  : Registered<Current, Name, Effective<Current, Chosen>, Inferred<Service, Name>, Args>

/** What `register` returns. */
export type AfterRegister<
  Face,
  Current extends AnyState,
  Name extends string,
  Chosen,
  Service,
  Args extends unknown[],
  Erased,
> = IsAny<Erased> extends false ? As<Face, AfterFactory<Current, Name, Chosen, Service, Args>> : unknown

/** `register`, made for each state so that its hover shows the parameters and not the state. */
export type Registering<Face, Current extends AnyState> = {
  /**
   * Adds a service, or replaces one with another of its type. Nothing is built until it is asked for.
   *
   * @example
   * ```ts
   * registry.register('calc', (c) => new Calculator(c.add), { model: 'prototype' })
   * ```
   */
  register<
    Name extends string,
    Args extends unknown[],
    Chosen extends Model | undefined,
    Init extends string | undefined,
    Service = Uninferred,
    Erased = never,
    const Given = unknown,
  >(
    this: object,
    name: NameFor<Current, Name>,
    factory: FactoryParameter<Current, Name, Chosen, Service, Args, Init, Erased>,
    options?: OptionsAs<
      OptionsShape<Chosen, Init, Given>,
      OptionsFor<OwnState<Current, Erased>, Name, Chosen, Service, Args, Given>
    >,
  ): AfterRegister<Face, Current, Name, Chosen, Service, Args, Erased>
}
