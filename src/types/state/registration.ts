import type { Hooks } from '../api/hooks.js'
import type { KindOf, Multiton, Prototype } from '../api/markers.js'
import type { LifetimeOf } from '../api/options.js'
import type { LinksWith } from './links.js'
import type { FromEntries, IfSome, Keys, MakeEntry, Select, Shared, Single, Without } from './maps.js'
import type { Present } from './merge.js'
import type { IsLiteral } from './paths.js'
import type { Offered, OfferedAs, Reserved } from './properties.js'
import type {
  Amend,
  AnyState,
  Fact,
  InScope,
  MakeState,
  MemberOf,
  NamesIn,
  OwnIn,
  Visible,
  WithFacts,
} from './state.js'
import type { Tidy } from './tidy.js'

/** How a service is written in the map. `unknown[]` is what `Args` is left at when the call fails to compile. */
export type MemberFor<Lifetime, Service, Args extends unknown[]> = [Lifetime] extends ['multiton']
  ? Multiton<Args, Service>
  : [Lifetime] extends ['prototype']
    ? Args extends []
      ? Service
      : Prototype<Args, Service>
    : Service

/** How a new service is written in the map. A member of a group has the group's type. */
export type NewMember<Current extends AnyState, InForce, Service, Args extends unknown[]> =
  'each' extends Keys<Current['facts']> ? GroupMember<Current> : MemberFor<LifetimeOf<InForce>, Service, Args>

/** The type of a group's members. */
export type GroupMember<Current extends AnyState> =
  Fact<Current, 'each'> extends [infer Member, unknown] ? Member : never

/** The `own` fact with more names, if the container keeps one. */
export type OwnWith<Current extends AnyState, Names> = IfSome<Fact<Current, 'own'>, Fact<Current, 'own'> | Names>

/** Adds names, which shadow the inherited or optional ones. */
export type WithService<Current extends AnyState, Name, Addition, IsScoped, Shadowed, Declaration = {}> = Tidy<
  IsScoped extends true ? Without<Current['services'], Shadowed> : Without<Current['services'], Shadowed> & Addition,
  IsScoped extends true ? Without<Current['scoped'], Shadowed> & Addition : Without<Current['scoped'], Shadowed>,
  Amend<Current['facts'], { own: OwnWith<Current, Name>; links: LinksWith<Current, Declaration> }>,
  IsScoped extends true ? never : Offered<Addition>,
  Shadowed | Extract<Name, Reserved>
>

/** Adds an unscoped name to a container that inherits nothing, which needs no new facts. */
export type WithUsual<Current extends AnyState, Name extends string, Member> = Tidy<
  Current['services'] & Single<Name, Member>,
  Current['scoped'],
  'steps' extends Keys<Current['facts']> ? Current['facts'] : Amend<Current['facts'], { links: LinksWith<Current> }>,
  OfferedAs<Name, Member>,
  Extract<Name, Reserved>
>

/** Fulfils members of an interface. If they turn out to be scoped, they move to the other map. */
export type Fulfilled<Current extends AnyState, Name, IsScoped, Moved = Shared<Current['services'], Name>> = [
  IsScoped,
  Moved,
] extends [true, never] | [false, unknown]
  ? WithFacts<Current, { missing: Exclude<Fact<Current, 'missing'>, Name> }>
  : MakeState<
      Without<Current['services'], Name>,
      Current['scoped'] & Select<Current['services'], Name>,
      Amend<Current['facts'], { missing: Exclude<Fact<Current, 'missing'>, Name>; base: never; fresh: never }>
    >

/** Registers optional members, which are plain from then on. */
export type Provisioned<Current extends AnyState, Names, IsScoped> = [Names] extends [never]
  ? Current
  : Replaced<WithService<Current, Names, FromEntries<PresentEntries<InScope<Current>, Names>>, IsScoped, Names>, Names>

/** Some optional members, as they are when they are there. */
export type PresentEntries<Map, Names> = Names extends Keys<Map> ? MakeEntry<Names, Present<Map[Names]>> : never

/** Replaces a service. The map keeps its type, and if it was async it is so no longer. */
export type Replaced<Current extends AnyState, Name> = WithFacts<
  Current,
  {
    replaced: Fact<Current, 'replaced'> | Name
    async: Exclude<Fact<Current, 'async'>, Name>
    unstarted: Exclude<Fact<Current, 'unstarted'>, Name>
  }
>

/** The state after a registration. The last test picks out the usual one, which needs no new facts. */
export type Registered<
  Current extends AnyState,
  Name extends string,
  InForce,
  Service,
  Args extends unknown[] = [],
  IsScoped = 'scoped' extends LifetimeOf<InForce> ? true : false,
> =
  IsLiteral<Name> extends false
    ? Current
    : Name extends NamesIn<Current>
      ? Name extends OwnIn<Current>
        ? Name extends Fact<Current, 'missing'>
          ? Fulfilled<Current, `${Name}`, IsScoped>
          : KindOf<MemberOf<Current, Name>> extends 'optional'
            ? Provisioned<Current, `${Name}`, IsScoped>
            : Replaced<Current, `${Name}`>
        : WithService<
            Current,
            `${Name}`,
            Single<`${Name}`, NewMember<Current, InForce, Service, Args>>,
            IsScoped,
            `${Name}`
          >
      : Name extends keyof Hooks | ''
        ? Current
        : Name extends `${string}.${string}`
          ? Replaced<Current, `${Name}`>
          : [IsScoped, Fact<Current, 'own'>] extends [false, never]
            ? WithUsual<Current, `${Name}`, NewMember<Current, InForce, Service, Args>>
            : WithService<
                Current,
                `${Name}`,
                Single<`${Name}`, NewMember<Current, InForce, Service, Args>>,
                IsScoped,
                never
              >

/** Notes that a service needs `start`. */
export type MarkedAsync<Current extends AnyState, Name extends string> = WithFacts<
  Current,
  { async: Fact<Current, 'async'> | `${Name}`; unstarted: Fact<Current, 'unstarted'> | `${Name}` }
>

/** The state of a new child container. */
export type Inheriting<Parent extends AnyState> = MakeState<
  Visible<Parent>,
  Parent['scoped'],
  Amend<
    Parent['facts'],
    {
      own: ''
      logging: never
      view: never
      each: never
      annotation: never
      promised: never
      beyond: never
      replaced: never
      steps: never
      base: never
      fresh: never
    }
  >
>
