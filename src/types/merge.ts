import type { Both, EntriesOf, Entry, FromEntries } from './maps.js'
import type { ContentOf, KindOf, Namespace } from './markers.js'

/** One member that both maps have: two namespaces merge, and otherwise the first map's type stands. */
export type MergedEntry<Base, Addition, Name> = Name extends keyof Base & keyof Addition
  ? [KindOf<Base[Name]>, KindOf<Addition[Name]>] extends ['namespace', 'namespace']
    ? NamespaceEntry<Name, FromEntries<MergedEntries<ContentOf<Base[Name]>, ContentOf<Addition[Name]>>>>
    : Entry<Name, Base[Name]>
  : never

/** The entry for a namespace, evaluated now. */
export type NamespaceEntry<Name, Members> = [Members] extends [unknown] ? Entry<Name, Namespace<Members>> : never

/** The members of both maps. */
export type MergedEntries<Base, Addition> =
  | EntriesOf<Base, Exclude<keyof Base, keyof Addition>>
  | EntriesOf<Addition, Exclude<keyof Addition, keyof Base>>
  | MergedEntry<Base, Addition, keyof Base & keyof Addition>

/** Joins two service maps, namespaces too. */
export type Merge<Base, Addition> = [keyof Base & keyof Addition] extends [never]
  ? Both<Base, Addition>
  : FromEntries<MergedEntries<Base, Addition>>

/** The paths that both maps have, where the member of `Given` cannot stand in for that of `Wanted`. */
export type Mismatches<Given, Wanted, Names = keyof Given & keyof Wanted> = Names extends keyof Given &
  keyof Wanted &
  string
  ? [KindOf<Given[Names]>, KindOf<Wanted[Names]>] extends ['namespace', 'namespace']
    ? `${Names}.${Mismatches<ContentOf<Given[Names]>, ContentOf<Wanted[Names]>>}`
    : [KindOf<Given[Names]>, Given[Names]] extends [KindOf<Wanted[Names]>, Wanted[Names]]
      ? never
      : Names
  : never

/** The paths of `Wanted` that `Given` lacks. An empty namespace counts by its own name. */
export type Lacking<Given, Wanted, Names = keyof Wanted> = Names extends keyof Wanted & string
  ? KindOf<Wanted[Names]> extends 'namespace'
    ? Names extends keyof Given
      ? `${Names}.${Lacking<ContentOf<Given[Names]>, ContentOf<Wanted[Names]>>}`
      : [keyof ContentOf<Wanted[Names]>] extends [never]
        ? Names
        : `${Names}.${Lacking<{}, ContentOf<Wanted[Names]>>}`
    : Exclude<Names, keyof Given>
  : never
