import type { EachOf, KindOf, MembersOf } from '../api/markers.js'
import type { Declarations, MakeLinks } from './links.js'
import type { IfSome, Keys, Shared, Spelt, Without } from './maps.js'
import type { Offered } from './properties.js'
import type { Amend, AnyState, BuiltInNames, Fact, MakeState, MemberOf, NamesIn, OwnIn, Visible } from './state.js'

/** The paths below a namespace, without its name. */
export type Below<Paths, Name> = Paths extends `${Name & string}.${infer Rest}` ? Rest : never

/** Paths as the parent of a namespace writes them. */
export type Prefixed<Paths, Name> = `${Name & string}.${Paths & string}`

/** The paths that are neither a namespace nor below it. */
export type Outside<Paths, Name> = Exclude<Paths, Name | `${Name & string}.${string}`>

/** A child keeps its parent's base, unless it shadows something. */
export type InheritedBase<Parent extends AnyState, Members, Names> =
  Fact<Parent, 'base'> extends never
    ? {}
    : Shared<Visible<Parent>, Names> extends never
      ? { base: Fact<Parent, 'base'>; fresh: Fact<Parent, 'fresh'> | BuiltInNames<Parent> | Offered<Members> }
      : {}

/** The state of a child with these members, which shadow what it inherits. */
export type Child<
  Parent extends AnyState,
  Name,
  Members,
  ScopedMembers,
  More = {},
  Names = Keys<Members> | Keys<ScopedMembers>,
> = MakeState<
  Members & Without<Visible<Parent>, Names>,
  ScopedMembers & Without<Parent['scoped'], Names>,
  Amend<
    {},
    {
      own: Names | ''
      view: Fact<Parent, 'view'>
      declared: Fact<Parent, 'declared'>
      missing: Below<Fact<Parent, 'missing'>, Name>
      async: Below<Fact<Parent, 'async'>, Name>
      unstarted: Below<Fact<Parent, 'unstarted'>, Name>
      values: Fact<Parent, 'values'>
      unreturned: Fact<Parent, 'unreturned'>
    } & More &
      InheritedBase<Parent, Members, Names>
  >
>

/**
 * The state of the namespace `Name`. One that is inherited shows only its own members: it does not see the
 * container that it was reached from, and the types no longer know its true parent.
 */
export type Enter<Current extends AnyState, Name> = Child<
  Name extends OwnIn<Current> ? Current : MakeState<{}, {}, Amend<{}, { view: Fact<Current, 'view'> }>>,
  Name,
  MembersOf<Current['services'], Name>,
  MembersOf<Current['scoped'], Name>,
  {
    links: MakeLinks<{}, MembersOf<Declarations<Current>, Name> & Declarations<Current>>
    each: GroupFact<EachOf<MemberOf<Current, Name>>, Name extends Keys<Current['services']> ? false : true>
    beyond: IfSome<
      Keys<MembersOf<IfSome<Fact<Current, 'beyond'>, Fact<Current, 'beyond'>, {}>, Name>>,
      MembersOf<IfSome<Fact<Current, 'beyond'>, Fact<Current, 'beyond'>, {}>, Name>
    >
  }
>

/** The `each` fact, or `never` for a namespace that is no group. */
export type GroupFact<Each, MayBeScoped> = Each extends [infer Member] ? [Member, MayBeScoped] : never

/** Where a path ends: in which container, with which name, after which prefix. */
export interface Place<Holder, Name, Prefix> {
  /** The state of the innermost namespace that the path reaches. */
  holder: Holder
  /** The rest of the path. */
  name: Name
  /** The part before it, with its last dot. */
  prefix: Prefix
}

/** The constraint for any place. */
export type AnyPlace = Place<AnyState, string, string>

/** Follows a path for as long as it leads through namespaces. `Through` says whether scoped ones count. */
export type Locate<
  Current extends AnyState,
  Path extends string,
  Through = 'unscoped',
  Prefix extends string = '',
> = Path extends `${infer Head}.${infer Rest}`
  ? Head extends (Through extends 'any' ? NamesIn<Current> : Keys<Current['services']>)
    ? KindOf<MemberOf<Current, Head>> extends 'namespace'
      ? Locate<Enter<Current, Head>, Rest, Through, `${Prefix}${Head}.`>
      : Place<Current, Path, Prefix>
    : Place<Current, Path, Prefix>
  : Place<Current, Path, Prefix>

/** Names at the end of a path, as completions and as the text of an error. Of a namespace they are only its own. */
export type Choices<At extends AnyPlace, Names> = At['prefix'] extends ''
  ? Spelt<Names>
  : `${At['prefix']}${Names & OwnIn<At['holder']> & string}`

/** Whether a name is one known string: not `string`, a pattern or a union. */
export type IsLiteral<Name extends string, All = Name> =
  {} extends Record<Name, 0> ? false : Name extends unknown ? ([All] extends [Name] ? true : false) : never
