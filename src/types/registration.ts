import type { Hooks } from './hooks.js'
import type { Both, IfSome, Single, Without } from './maps.js'
import type { Multiton, NeedingArgs, Prototype } from './markers.js'
import type { LifetimeOf } from './options.js'
import type { IsLiteral } from './paths.js'
import type { Amend, AnyState, Fact, HiddenIn, MakeState, NamesIn, OwnIn, Visible, WithFacts } from './state.js'
import type { StepOf, Tidy } from './tidy.js'

/** How a service is written in the map. `unknown[]` is what `Args` is left at when the call fails to compile. */
export type MemberFor<Lifetime, Service, Args extends unknown[]> = [Lifetime] extends ['multiton']
  ? Multiton<Args, Service>
  : [Lifetime] extends ['prototype']
    ? Args extends []
      ? Service
      : Prototype<Args, Service>
    : Service

/** The `own` fact with more names, if the container keeps one. */
export type OwnWith<Current extends AnyState, Names> = IfSome<Fact<Current, 'own'>, Fact<Current, 'own'> | Names>

/** Adds a name, which shadows an inherited one if there is any. */
export type Added<Current extends AnyState, Name extends string, Addition, IsScoped, Shadowed> = Tidy<
  IsScoped extends true ? Without<Current['services'], Shadowed> : Without<Current['services'], Shadowed> & Addition,
  IsScoped extends true ? Without<Current['scoped'], Shadowed> & Addition : Without<Current['scoped'], Shadowed>,
  Amend<
    Current['facts'],
    { own: OwnWith<Current, Name>; hidden: Exclude<HiddenIn<Current>, Name> | NeedingArgs<Addition> }
  >,
  StepOf<Current>
>

/** Fulfils a member of an interface. If it turns out to be scoped, it moves to the other map. */
export type Fulfilled<Current extends AnyState, Name, IsScoped> = [IsScoped, Name] extends [
  true,
  keyof Current['services'],
]
  ? MakeState<
      Without<Current['services'], Name>,
      Both<Current['scoped'], Single<Name & string, Current['services'][Name & keyof Current['services']]>>,
      Amend<Current['facts'], { missing: Exclude<Fact<Current, 'missing'>, Name> }>
    >
  : WithFacts<Current, { missing: Exclude<Fact<Current, 'missing'>, Name> }>

/** Replaces a service. The map keeps its type, and if it was async it is so no longer. */
export type Replaced<Current extends AnyState, Name> = WithFacts<
  Current,
  {
    replaced: Fact<Current, 'replaced'> | Name
    async: Exclude<Fact<Current, 'async'>, Name>
    unstarted: Exclude<Fact<Current, 'unstarted'>, Name>
  }
>

/** The state after a registration. */
export type Registered<
  Current extends AnyState,
  Name extends string,
  InForce,
  Service,
  Args extends unknown[] = [],
  IsScoped = 'scoped' extends LifetimeOf<InForce> ? true : false,
  Addition = Single<Name, MemberFor<LifetimeOf<InForce>, Service, Args>>,
> =
  IsLiteral<Name> extends false
    ? Current
    : Name extends NamesIn<Current>
      ? Name extends OwnIn<Current>
        ? Name extends Fact<Current, 'missing'>
          ? Fulfilled<Current, Name, IsScoped>
          : Replaced<Current, Name>
        : Added<Current, Name, Addition, IsScoped, Name>
      : Name extends keyof Hooks | ''
        ? Current
        : Name extends `${string}.${string}`
          ? Replaced<Current, Name>
          : Added<Current, Name, Addition, IsScoped, never>

/** Notes that a service needs `start`. */
export type MarkedAsync<Current extends AnyState, Name> = WithFacts<
  Current,
  { async: Fact<Current, 'async'> | Name; unstarted: Fact<Current, 'unstarted'> | Name }
>

/** The state of a new child container. */
export type Inheriting<Parent extends AnyState> = MakeState<
  Visible<Parent>,
  Parent['scoped'],
  Amend<Parent['facts'], { own: ''; logging: never; view: never; replaced: never; hidden: HiddenIn<Parent>; steps: 16 }>
>
