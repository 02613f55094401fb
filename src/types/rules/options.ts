import type {
  AsyncModel,
  AsyncOptions,
  Effective,
  MethodOf,
  ModelOf,
  ServiceOptions,
  ValueOptions,
} from '../api/options.js'
import type {
  AfterError,
  AnyFunction,
  Anything,
  Entry,
  IfSome,
  IsAny,
  IsUnset,
  Keys,
  Refusal,
  Spelt,
  ValueAt,
  Whole,
} from '../state/maps.js'
import type { Lacking } from '../state/merge.js'
import type { AnyState, Fact } from '../state/state.js'
import type { HomeOf, Inferred, IsUninferred } from './factory.js'
import type { ReplaceProblem } from './replacement.js'

// The compiler infers the options that were `Given`. If one of them is a mistake that has a reason to tell, the parameter
// has that reason in the option's place. Otherwise it is a plain interface, which reads well in a hover.

/** The strings among a value's types. Every type passes the test, so the compiler does not put it off for a generic one. */
export type StringsIn<Value, Gate> = (Whole<Gate> extends unknown ? Entry<'', Value> : never) extends {
  value: `${infer Text}` | Anything
}
  ? string extends Text
    ? never
    : Text
  : never

/** Why the name of a method does not suit a service, or `never`. */
export type MethodProblem<Service, Name extends string> =
  Name extends MethodOf<Service>
    ? never
    : Name extends keyof Service
      ? `${Name} is not a method that takes no arguments: pass a function`
      : `the service has no method named ${Name}`

/** Why `stop` would be refused, or `never`. A missing `owned` may come from a `use` that the types cannot see. */
export type StopProblem<InForce, Given, Stop> = [InForce, Given] extends [ModelOf<'prototype'>, { owned: false }]
  ? IsUnset<Stop, string | AnyFunction> extends true
    ? never
    : 'stop needs owned: true on a prototype'
  : never

/** Why one option is a mistake, or `never`. */
export type OptionProblem<
  Current extends AnyState,
  Name extends string,
  Service,
  InForce,
  Given,
  Key extends keyof Given,
> = Key extends 'replace'
  ? ReplaceProblem<Current, Name, Given[Key]>
  : Key extends 'after'
    ? InForce extends 'async'
      ? never
      : 'after is an option of registerAsync: only async services start in an order'
    : | MethodProblem<Service, StringsIn<Given[Key], Key>>
      | (Key extends 'stop' ? StopProblem<InForce, Given, Given[Key]> : never)

/** The options that have rules. */
export type RuledKeys<Given> = keyof Given & ('dispose' | 'stop' | 'replace' | 'after')

/** `Valid`, or else the options that were given with a reason in the place of each mistake. */
export type CheckedOptions<Current extends AnyState, Name extends string, Service, InForce, Given, Valid> = [
  RuledKeys<Given>,
] extends [never]
  ? Valid
  : IsAny<Given> extends true
    ? Valid
    : [OptionProblem<Current, Name, Service, InForce, Given, RuledKeys<Given>>] extends [never]
      ? Valid
      : {
          [Key in keyof Given]: Key extends RuledKeys<Given>
            ? Reason<Given[Key], OptionProblem<Current, Name, Service, InForce, Given, Key>, ValueAt<Valid, Key>>
            : ValueAt<Valid, Key>
        }

/** The type of one option. A list would be compared with a `Refusal` item by item. */
export type Reason<Value, Problem, Valid> = IfSome<
  Problem,
  Value extends readonly unknown[] ? Spelt<Problem> : Refusal<Problem>,
  Valid
>

/** `InferredAs` for an object whose literals must stay as they are, which the box of that type would hide. */
export type OptionsAs<Shape, Actual> = [Actual] extends [infer Options extends object] ? Options : Shape

/** What inference sees of the options. Through a mapped type it takes the constraint of generic ones. */
export type OptionsShape<Chosen, Init, Given> = { [Key in keyof Given]: Given[Key] } & {
  model?: Chosen
  initMethod?: Init
}

/** The options of `register`, of a builder's method and of a table. */
export type OptionsFor<
  Current extends AnyState,
  Name extends string,
  Chosen,
  Service,
  Args extends unknown[],
  Given,
  Made = Awaited<Inferred<Service, Name>>,
  InForce = Effective<Current, Chosen>,
> = CheckedOptions<
  Current,
  Name,
  Made,
  InForce,
  Given,
  ServiceOptions<Made, InForce, IsUninferred<Service, Name> extends true ? AfterError : Args>
>

/** The options of `registerValue`. */
export type ValueOptionsFor<Current extends AnyState, Name extends string, Service, Given> = CheckedOptions<
  Current,
  Name,
  Service,
  'singleton',
  Given,
  ValueOptions<Service>
>

/** The names that `after` takes. Only a registry knows which services are async: a module or a namespace does not. */
export type AfterName<
  Current extends AnyState,
  Name extends string,
  Names = 'logging' extends Keys<Current['facts']>
    ? Fact<Current, 'async' | 'missing' | 'replaced'>
    : Lacking<{}, Current['services']>,
> = IfSome<Exclude<Names, Name>, Spelt<Exclude<Names, Name>>, Refusal<'there is no other async service to wait for'>>

/** The options of `registerAsync`. */
export type AsyncOptionsFor<
  Current extends AnyState,
  Name extends string,
  Chosen,
  Service,
  Given,
  Made = Awaited<Inferred<Service, Name>>,
> = CheckedOptions<
  Current,
  Name,
  Made,
  'async',
  Given,
  AsyncOptions<
    Made,
    Effective<Current, IsUnset<Chosen, AsyncModel> extends true ? undefined : Chosen>,
    AfterName<HomeOf<Current, Name>, Name>
  >
>
