import type { KindOf, MembersOf, Namespace, NamespaceLike } from '../api/markers.js'
import type { Effective, ModelOf } from '../api/options.js'
import type { PromisedIn } from '../rules/annotation.js'
import type { OwnNamespaces, Suggesting, Vacant } from '../rules/names.js'
import type { Synchronous } from './blocks.js'
import type { AddedLinks, Declarations, LinksWith, MakeLinks } from './links.js'
import type { CheckedString, Flattened, IfSome, Keys, Select, Shared, Single, Whole, Without } from './maps.js'
import type { Merge } from './merge.js'
import type { Child, Enter, IsLiteral, Outside, Prefixed } from './paths.js'
import type { Offered, Reserved } from './properties.js'
import type { OwnWith } from './registration.js'
import type { Amend, AnyState, Fact, MemberOf, NamesIn, OwnIn, WithFacts } from './state.js'
import type { Tidy } from './tidy.js'

/** Whether the container itself has `Name`, or declares it. */
export type HasOwn<Current extends AnyState, Name> =
  Name extends NamesIn<Current> ? (Name extends OwnIn<Current> ? true : false) : false

/** What is wrong with a namespace's name, or `never`. */
export type NamespaceProblem<Current extends AnyState, Name extends string> = Name extends '' | `${string}.${string}`
  ? 'the name of a namespace cannot be empty or have a dot'
  : HasOwn<Current, Name> extends true
    ? KindOf<MemberOf<Current, Name>> extends 'namespace'
      ? never
      : `${Name} is a service, and cannot be a namespace too`
    : IfSome<Fact<Current, 'each'>, 'a group holds services, and no namespace'>

/** The `name` parameter. An editor asks for completions with `Name` left at `string`. */
export type NamespaceName<Current extends AnyState, Name extends string> = string extends Name
  ? Suggesting<OwnNamespaces<Current> | Vacant<Current>>
  : CheckedString<NamespaceProblem<Current, Name>, Name>

/** The state that a namespace's block starts with. A new namespace copies its parent's defaults. */
export type Opened<Current extends AnyState, Name> = WithPromised<
  HasOwn<Current, Name> extends true
    ? Enter<Current, Name>
    : WithFacts<
        Child<Current, Name, {}, {}>,
        { model: Fact<Current, 'model'>; links: MakeLinks<{}, Declarations<Current>> }
      >,
  PromisedIn<Current>,
  Name
>

/** Gives a namespace its part of a module's annotation, if there is one. */
export type WithPromised<Inner extends AnyState, Outer, Name> = [Outer] extends [never]
  ? Inner
  : WithFacts<Inner, { promised: MembersOf<Outer, Name> }>

/** A namespace with these members, evaluated now. One that is a group stays a group. */
export type NamespaceOf<Current extends AnyState, Name extends string, Members> =
  Whole<Members> extends unknown
    ? Single<
        `${Name}`,
        HasOwn<Current, Name> extends true ? NamespaceLike<MemberOf<Current, Name>, Members> : Namespace<Members>
      >
    : never

/** Whether the namespace itself needs a scope. One that exists keeps its model. */
export type IsScopedNamespace<Current extends AnyState, Name, Chosen> =
  HasOwn<Current, Name> extends true
    ? Name extends Keys<Current['services']>
      ? false
      : true
    : IfSome<Effective<Current, Chosen> & ModelOf<'scoped'>, true, false>

/** The facts of a parent, once a namespace's block has run. */
export type ClosedFacts<Current extends AnyState, Name, Inner extends AnyState> = Amend<
  Current['facts'],
  {
    [Key in 'missing' | 'async' | 'unstarted']: Outside<Fact<Current, Key>, Name> | Prefixed<Fact<Inner, Key>, Name>
  } & {
    own: OwnWith<Current, Name>
    values: Fact<Inner, 'values'>
    links: LinksWith<
      Current,
      IfSome<
        Keys<AddedLinks<Inner>>,
        Single<Name & string, NamespaceLike<never, AddedLinks<Inner>>> &
          Pick<AddedLinks<Inner>, Keys<AddedLinks<Inner>> & Fact<Inner, 'values'>>,
        {}
      >
    >
    unreturned: Fact<Inner, 'unreturned'>
    replaced:
      | Fact<Current, 'replaced'>
      | (HasOwn<Current, Name> extends true ? Name | Prefixed<Fact<Inner, 'replaced'>, Name> : never)
  }
>

/**
 * The state of a parent, once a namespace's block has run. The namespace's scoped members go in the scoped map under
 * the same name, so a scope, which sees the intersection of the maps, sees both halves. Scope values belong to the
 * whole scope, so they move up.
 */
export type Closed<
  Current extends AnyState,
  Name extends string,
  Inner extends AnyState,
  Chosen,
  Members = Select<Inner['services'], OwnIn<Inner>>,
  ScopedMembers = Select<Inner['scoped'], Exclude<OwnIn<Inner>, Fact<Inner, 'values'>>>,
  Services = Without<Current['services'], Name>,
  Scoped = Merge<
    Without<Current['scoped'], Name>,
    Select<Inner['scoped'], Exclude<Fact<Inner, 'values'>, Fact<Current, 'values'>>>
  >,
> =
  IsLiteral<Name> extends false
    ? Current
    : NamespaceProblem<Current, Name> extends never
      ? IsScopedNamespace<Current, Name, Chosen> extends true
        ? Tidy<
            Services,
            Scoped & NamespaceOf<Current, Name, Flattened<Members & ScopedMembers>>,
            ClosedFacts<Current, Name, Inner>,
            never,
            Shared<Current['services'], Name>
          >
        : Tidy<
            Services & NamespaceOf<Current, Name, Members>,
            IfSome<Keys<ScopedMembers>, Scoped & NamespaceOf<Current, Name, ScopedMembers>, Scoped>,
            ClosedFacts<Current, Name, Inner>,
            Offered<NamespaceOf<Current, Name, Members>>,
            Shared<Fact<Current, 'base'>, Name> | Extract<Name, Reserved>
          >
      : Current

/** The `block` parameter. `start` reaches only singleton namespaces, so no other may hold an async service. */
export type NamespaceBlock<Current extends AnyState, Inner extends AnyState, Chosen, Block> = Effective<
  Current,
  Chosen
> &
  ModelOf<'scoped' | 'prototype'> extends never
  ? Synchronous<Block>
  : IfSome<Fact<Inner, 'async'>, 'only a singleton namespace can hold async services', Synchronous<Block>>
