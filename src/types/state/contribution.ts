import type { ContentOf, KindAt, KindOf } from '../api/markers.js'
import type { AddedLinks, LinksWith } from './links.js'
import type { Among, Entry, FromEntries, IfSome, Keys, KnownEntries, Select, Shared, Without } from './maps.js'
import type { Lacking, Merge, NamespaceEntry } from './merge.js'
import type { Below } from './paths.js'
import type { Marked, Offered, Reserved } from './properties.js'
import type { OwnWith } from './registration.js'
import type { Amend, AnyState, Fact, InScope, MakeState, MemberOf, NamesIn, OwnIn, Visible } from './state.js'
import type { EarlyStep, StepOf, Tidy } from './tidy.js'

/** The needs that a module registered again, of those in its result. */
export type Renewed<Result, Needs, Again, Names = Again> = Names extends Keys<Result> & Keys<Needs>
  ? KindOf<Result[Names]> extends 'namespace'
    ? NamespaceEntry<
        Names,
        AddedTo<ContentOf<Result[Names]>, ContentOf<Needs[Names]>, Below<Again, Names>>,
        Result[Names]
      >
    : Entry<Names, Result[Names]>
  : never

/** The members that a module added, or registered again. */
export type AddedTo<Result, Needs, Again> = FromEntries<
  KnownEntries<Result, Exclude<Keys<Result>, Keys<Needs> | Optionals<Result>>> | Renewed<Result, Needs, HeadsOf<Again>>
>

/** Paths, and the namespaces that they start in. */
export type HeadsOf<Paths> = Paths | (Paths extends `${infer Head}.${string}` ? Head : never)

/** What a module did, as a state of its own. */
export type Contribution<Needs extends AnyState, Result extends AnyState> = MakeState<
  AddedTo<Result['services'], Visible<Needs>, Fact<Result, 'replaced'>>,
  AddedTo<Result['scoped'], Needs['scoped'], Fact<Result, 'replaced'>>,
  Result['facts']
>

/** The paths that a contribution registers. */
export type PathsIn<Added extends AnyState> = Exclude<
  Lacking<{}, Added['services'] & Added['scoped']>,
  Fact<Added, 'missing'>
>

/** The inherited names that a contribution shadows. */
export type ShadowedBy<Current extends AnyState, Added extends AnyState> = IfSome<
  Fact<Current, 'own'>,
  Exclude<(Keys<Added['services']> | Keys<Added['scoped']>) & NamesIn<Current>, OwnIn<Current> | Fact<Added, 'values'>>
>

/** The names of a map that are not namespaces. */
export type Leaves<Map, Names> =
  Names extends Keys<Map> ? (KindAt<Map, Names> extends 'namespace' ? never : Names) : never

/** Adds a contribution. A scoped service stays scoped, and a member of an interface may turn out to be. */
export type Absorb<
  Current extends AnyState,
  Added extends AnyState,
  Shadowed = ShadowedBy<Current, Added>,
  Moved = Leaves<Added['scoped'], Keys<Added['scoped']> & Fact<Current, 'missing'>>,
  Scoped = Without<Current['scoped'], Shadowed>,
> = Tidy<
  Merge<
    Without<Current['services'], Shadowed | Moved>,
    Without<Added['services'], Leaves<Scoped, Keys<Scoped> & Keys<Added['services']>>>
  >,
  Merge<Merge<Scoped, Select<Current['services'], Moved>>, Added['scoped']>,
  Amend<
    Current['facts'],
    {
      own: OwnWith<Current, Keys<Added['services']> | Keys<Added['scoped']>>
      declared: Fact<Current, 'declared'> | Fact<Added, 'declared'>
      missing: Unregistered<Fact<Current, 'missing'>, Added> | StillMissing<Current, Added>
      async: Unregistered<Fact<Current, 'async'>, Added> | Fact<Added, 'async'>
      unstarted: Unregistered<Fact<Current, 'unstarted'>, Added> | Fact<Added, 'unstarted'>
      values: Fact<Current, 'values'> | Fact<Added, 'values'>
      links: LinksWith<Current, AddedLinks<Added>>
      unreturned: Fact<Current, 'unreturned'> | Fact<Added, 'unreturned'>
      replaced:
        | Fact<Current, 'replaced'>
        | Exclude<
            Fact<Added, 'replaced'> | (Keys<Added['services']> & Keys<Current['services']>),
            Fact<Current, 'missing'> | Shadowed
          >
    }
  >,
  Offered<Added['services']>,
  | Shadowed
  | Moved
  | Shared<Current['services'], Keys<Added['services']>>
  | Shared<Scoped, Keys<Added['services']>>
  | Among<Keys<Added['services']>, Reserved>,
  StepAfterModule<StepOf<Current['facts']>>
>

/** A module may bring many services, so a registry of modules stops counting as small sooner. */
export type StepAfterModule<Step> = Step extends 0 | 1 | 2 | 3 | 4 | 5 ? Step : Step extends EarlyStep ? 16 : Step

/** Those of some paths that a contribution does not register. */
export type Unregistered<Paths, Added extends AnyState> = [Paths] extends [never]
  ? never
  : Exclude<Paths, HeadsOf<PathsIn<Added>>>

/** What a module declares, does not register, and does not find registered. */
export type StillMissing<Current extends AnyState, Added extends AnyState> =
  Fact<Added, 'missing'> extends never ? never : Fact<Added, 'missing'> & Lacking<InScope<Current>, InScope<Added>>

/** The optional members of a map. */
export type Optionals<Map, Names = Marked<Map>> = Names extends unknown
  ? KindAt<Map, Names> extends 'optional'
    ? Names
    : never
  : never

/** Those of them that a container has not registered. */
export type Absent<Current extends AnyState, Map, Names = Optionals<Map>> =
  Names extends NamesIn<Current> ? (KindOf<MemberOf<Current, Names>> extends 'optional' ? Names : never) : Names

/** Remembers a module's optional needs that are absent, so that a later registration has to suit them. */
export type Expecting<
  Current extends AnyState,
  Wanted extends AnyState,
  Plain = Absent<Current, Wanted['services']>,
  Scoped = Absent<Current, Wanted['scoped']>,
> = [Plain | Scoped] extends [never]
  ? Current
  : MakeState<
      Merge<Current['services'], Select<Wanted['services'], Plain>>,
      Merge<Current['scoped'], Select<Wanted['scoped'], Scoped>>,
      Amend<
        Current['facts'],
        { own: OwnWith<Current, Plain | Scoped>; links: LinksWith<Current>; base: never; fresh: never }
      >
    >
