import type { Both, Without } from './maps.js'
import type { KindOf, MembersOf, NeedingArgs } from './markers.js'
import type { Amend, AnyState, Fact, HiddenIn, MakeState, MemberOf, NamesIn, OwnIn, Visible } from './state.js'
import type { BatchStep } from './tidy.js'

/** The paths below a namespace, without its name. */
export type Below<Paths, Name> = Paths extends `${Name & string}.${infer Rest}` ? Rest : never

/** Paths as the parent of a namespace writes them. */
export type Prefixed<Paths, Name> = `${Name & string}.${Paths & string}`

/** The paths that are neither a namespace nor below it. */
export type Outside<Paths, Name> = Exclude<Paths, Name | `${Name & string}.${string}`>

/** The state of a child with these members, which shadow what it inherits. */
export type Child<
  Parent extends AnyState,
  Name,
  Members,
  ScopedMembers,
  Own = keyof Members | keyof ScopedMembers,
> = MakeState<
  Both<Members, Without<Visible<Parent>, Own>>,
  Both<ScopedMembers, Without<Parent['scoped'], Own>>,
  Amend<
    {},
    {
      own: Own | ''
      view: Fact<Parent, 'view'>
      declared: Fact<Parent, 'declared'>
      missing: Below<Fact<Parent, 'missing'>, Name>
      async: Below<Fact<Parent, 'async'>, Name>
      unstarted: Below<Fact<Parent, 'unstarted'>, Name>
      values: Fact<Parent, 'values'>
      hidden: Exclude<HiddenIn<Parent>, Own> | NeedingArgs<Members>
      steps: BatchStep
    }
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
  MembersOf<Current['scoped'], Name>
>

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
  ? Head extends (Through extends 'any' ? NamesIn<Current> : keyof Current['services'])
    ? KindOf<MemberOf<Current, Head>> extends 'namespace'
      ? Locate<Enter<Current, Head>, Rest, Through, `${Prefix}${Head}.`>
      : Place<Current, Path, Prefix>
    : Place<Current, Path, Prefix>
  : Place<Current, Path, Prefix>

/** Names at the end of a path, each with the path's prefix. They are the completions, and the text of the error. */
export type Choices<At extends AnyPlace, Names> = At['prefix'] extends ''
  ? Names & string
  : `${At['prefix']}${Names & string}`

/** Whether a name is one known string: not `string`, a pattern or a union. */
export type IsLiteral<Name extends string, All = Name> =
  {} extends Record<Name, 0> ? false : Name extends unknown ? ([All] extends [Name] ? true : false) : never
