import type { LinksWith } from '../state/links.js'
import type { IfSome, Keys, Select, ValueAt, Whole, Without } from '../state/maps.js'
import type { Present } from '../state/merge.js'
import type { Property } from '../state/properties.js'
import type { GroupMember } from '../state/registration.js'
import type { Amend, AnyState, Beyond, Fact, MakeState, NotReady, OwnIn, Visible } from '../state/state.js'
import type { AsContainer } from './container.js'
import type { MakeViewFacts, PlainResolver } from './lookup.js'
import type { ContentOf, KindAt, NamespaceLike } from './markers.js'

/** A map in which each optional member is its service or `undefined`. */
export type Unwrapped<Map> =
  Whole<Map> extends unknown
    ? {
        [Name in keyof Map]: KindAt<Map, Name> extends 'optional'
          ? ContentOf<Map[Name]> | undefined
          : KindAt<Map, Name> extends 'namespace'
            ? NamespaceLike<Map[Name], Unwrapped<ContentOf<Map[Name]>>>
            : Map[Name]
      }
    : never

/** What `optional` returns. */
export type AsOptional<Current extends AnyState> = PlainResolver<
  Unwrapped<Visible<Current>>,
  MakeViewFacts<Fact<Current, 'own'>, Fact<Current, 'each'>, {}, LinksWith<Current>>
>

/** What `containerOf` returns. In a scope's view a namespace has both its halves, so it counts as scoped as a whole. */
export type AsHome<Current extends AnyState, ScopedNames = Fact<Current, 'scoped'>> = AsContainer<
  MakeState<
    Without<Current['services'], ScopedNames>,
    IfSome<ScopedNames, Select<Current['services'], ScopedNames>, Beyond<Current>>,
    Amend<Current['facts'], { view: never; beyond: never; scoped: never; base: never; fresh: never }>
  >
>

/** The names that a namespace has itself, in one of its maps. */
export type OwnNames<Current extends AnyState, Map> = Exclude<
  Extract<Keys<Map>, OwnIn<Current>>,
  Fact<Current, 'values'>
>

/** What the members of a namespace are. */
export type MemberTypes<Current extends AnyState, Names = OwnNames<Current, Current['services']>> =
  'each' extends Keys<Current['facts']>
    ? GroupMember<Current>
    : Names extends unknown
      ? Property<Current, Names, Present<ValueAt<Current['services'], Names>>>
      : never

/** What the members of a namespace and of the outer ones of its name are. Only a group says so. */
export type InheritedTypes<Current extends AnyState> =
  'each' extends Keys<Current['facts']> ? GroupMember<Current> : unknown

/** Why `membersOf` cannot take a namespace, or `never`. */
export type MembersProblem<Current extends AnyState> =
  | NotReady<Current>
  | `${(OwnNames<Current, Current['scoped']> | Keys<IfSome<Fact<Current, 'beyond'>, Fact<Current, 'beyond'>, {}>>) & string} needs a scope: read the namespace from a scope, or from a scoped factory`
