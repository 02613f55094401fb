import type { Hooks } from '../api/hooks.js'
import type { ArgsOf, KindAt, KindOf, ServiceOf } from '../api/markers.js'
import type { LifetimeOf } from '../api/options.js'
import type { IfSome, Keys } from '../state/maps.js'
import type { AnyPlace, Locate } from '../state/paths.js'
import type { AnyState, Fact, InScope, MemberOf, NamesIn, OwnIn, Visible } from '../state/state.js'

/** The service that a new definition has to stay true to. */
export interface Existing<Member, IsScoped> {
  /** Its type in the map. */
  member: Member
  /** Whether that is the scoped map. */
  scoped: IsScoped
}

/** The own service at a place, or `'new'`. */
export type ExistingAt<At extends AnyPlace> =
  At['name'] extends NamesIn<At['holder']>
    ? At['name'] extends OwnIn<At['holder']>
      ? Existing<MemberOf<At['holder'], At['name']>, At['name'] extends Keys<Visible<At['holder']>> ? false : true>
      : 'new'
    : At['name'] extends keyof Hooks
      ? Existing<Hooks[At['name']], false>
      : 'new'

/** The service that registering `Name` would replace or fulfil, or `'new'`. */
export type ExistingFor<Current extends AnyState, Name extends string> = string extends Name
  ? 'new'
  : Name extends unknown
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
      ? DottedProblem<Locate<Current, Name, 'any'>>
      : never

/** Why a dotted name replaces nothing. */
export type DottedProblem<At extends AnyPlace> = At['prefix'] extends `${infer Namespace}.`
  ? `${Namespace} has no ${At['name']} to replace: add a new service inside namespace()`
  : 'a dotted name replaces a service in a namespace, and there is no such namespace'

/** Why a lifetime does not suit the service that it replaces or fulfils, or `never`. */
export type ReplacementProblem<Lifetime, Kind, Name extends string, MayBeScoped> = Kind extends 'plain' | 'optional'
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
export type IsMissing<Current extends AnyState, Name> =
  Name extends Fact<Current, 'missing'> ? true : KindAt<InScope<Current>, Name> extends 'optional' ? true : false

/** Why a value of the `replace` option does not suit a name, or `never` if it does or if the types cannot know. */
export type ReplaceProblem<Current extends AnyState, Name extends string, Replace> = string extends Name
  ? never
  : Name extends keyof Hooks
    ? never
    : {} extends Record<Name, 0>
      ? never
      : KindAt<InScope<Current>, Name> extends 'optional'
        ? never
        : [ExistingFor<Current, Name>, IsMissing<Current, Name>] extends [Existing<unknown, unknown>, false]
          ? IfSome<Extract<Replace, false>, `${Name} is registered already, so replace cannot be false`>
          : IfSome<Extract<Replace, true>, `${Name} is not registered here, so there is nothing to replace`>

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
