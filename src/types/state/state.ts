import type { LoggingServices } from '../api/logging.js'
import type { Joined } from './join.js'
import type { Anything, Entry, FactIn, FromEntries, IfSome, IsAny, Keys, KnownEntries, ValueAt, Whole } from './maps.js'

/**
 * All that the compiler knows about one container. `Facts` is a map with only those of these members that apply:
 *
 * - `logging`: it is a registry, with the two built-in services.
 * - `own`: the names that it does not inherit, and `''`. Absent when it inherits nothing.
 * - `declared`: names that have a builder method.
 * - `missing`: paths that an interface declares and nothing has registered.
 * - `async`, `unstarted`: the paths of `registerAsync` services, and of those that wait for `start`.
 * - `values`: the names that `createScope` requires.
 * - `replaced`: paths that were registered again, for `require` to check.
 * - `model`: the default model inside a `use` block.
 * - `each`: it is a group, with the type of its members and whether they may be scoped.
 * - `annotation`: inside an annotated module, its shape. A namespace in it has `promised`, which is its part of that.
 * - `unreturned`: a block returned nothing, so it may have services that the types do not know.
 * - `beyond`: of a view outside any scope, the scoped map, for the sake of better errors.
 * - `scoped`: of a view in a scope, which has one map, the names that came from the scoped one.
 * - `links`: where its services are declared, for the editor.
 * - `steps`, `base`, `fresh`: see `Tidy` and `Properties`.
 * - `view`: it is a resolver or a scope, so its namespaces are resolvers too.
 */
export interface State<Services, Scoped, Facts> {
  /** The services that need no scope, inherited ones too. */
  services: Services
  /** The scoped services and the scope values. */
  scoped: Scoped
  /** Everything else. */
  facts: Facts
}

/** The constraint for any state. */
export type AnyState = State<unknown, unknown, unknown>

/** The key of the state. Being a private symbol, it stays out of completions. */
declare const wiring: unique symbol

/** Assignability compares the two maps. The state is there to be inferred: being unused, it is never compared. */
export interface Wiring<_Current, Services, Scoped> {
  /** The services that need no scope. */
  services: Services
  /** The rest. */
  scoped: Scoped
}

/**
 * Carries the state. Methods read it from their receiver, through `Receiver` or `OwnState`, so they
 * never decide whether one container may be passed for another. It is no interface, because one of those in an intersection
 * makes the compiler list the members twice. It comes first in an intersection, where it ends a variance check early.
 */
export type Wired<Current, Services = unknown, Scoped = unknown> = {
  /** Exists only in the type. */
  readonly [wiring]: Wiring<Current, Services, Scoped>
}

/** `Wired`, with a hint that errors quote where a container has lost its name, as `Awaited` makes it do. */
export type Remarked<_Hint, Current, Services, Scoped> = {
  /** Exists only in the type. */
  readonly [wiring]: Wiring<Current, Services, Scoped>
}

/** The state of a container, builder, scope or resolver; `Otherwise` for anything else. */
export type StateOf<Holder, Otherwise = never> = [Holder] extends [never]
  ? Otherwise
  : IsAny<Holder> extends true
    ? Otherwise
    : [Holder] extends [Wired<infer Current extends AnyState>]
      ? Joined<Current>
      : Otherwise

/**
 * The state of a method's receiver. Inference gives `Seen`, which is right for a type parameter, and only one member's
 * for a union. Every type passes the test, so the compiler does not put it off for a type parameter either.
 */
export type Receiver<Self, Seen extends AnyState> = (Whole<Seen> extends unknown ? Entry<'', Self> : never) extends {
  value: Wired<infer All extends AnyState> | Anything
}
  ? AnyState extends All
    ? Seen
    : Joined<All>
  : never

/** The `this` parameter that `Receiver` is inferred from. The second branch is only for inference, so nothing is compared. */
export type This<Self, Seen> = Whole<Seen> extends unknown ? object : Self | Wired<Seen>

/** A state without services. */
export type Empty = State<{}, {}, {}>

/**
 * The state of the methods that are made for each container. To compare two containers, the compiler compares their
 * methods with `any` for each type parameter. `Erased` has no other use than to tell that, and make the two the same.
 */
export type OwnState<Current extends AnyState, Erased> = IsAny<Erased> extends true ? Empty : Current

/** One fact, or `never`. */
export type Fact<Current extends AnyState, Name> = FactIn<Current['facts'], Name>

/** Changes to facts, without those that remove one. */
export type KeptFacts<Changes, Names = Keys<Changes>> =
  Names extends Keys<Changes> ? IfSome<Changes[Names], Entry<Names, Changes[Names]>> : never

/** Facts after some changes. `never` removes a fact. */
export type Amend<Facts, Changes> = FromEntries<
  KnownEntries<Facts, Exclude<Keys<Facts>, Keys<Changes>>> | KeptFacts<Changes>
>

/** A state with other facts. */
export type WithFacts<Current extends AnyState, Changes> = MakeState<
  Current['services'],
  Current['scoped'],
  Amend<Current['facts'], Changes>
>

/** Written out directly, `State<...>` is evaluated late and keeps every earlier state behind it. */
export type MakeState<Services, Scoped, Facts> = Whole<Facts> extends unknown ? State<Services, Scoped, Facts> : never

/** The services that need no scope. */
export type Visible<Current extends AnyState> =
  'logging' extends Keys<Current['facts']> ? Current['services'] & LoggingServices : Current['services']

/** The services that a scope has. The test leaves the map without a name, so that hovers show its members. */
export type InScope<Current extends AnyState> = Current extends unknown ? Visible<Current> & Current['scoped'] : never

/** Every name in reach. */
export type NamesIn<Current extends AnyState> =
  Keys<Current['scoped']> extends never ? Keys<Visible<Current>> : Keys<Visible<Current>> | Keys<Current['scoped']>

/** The member of that name, in whichever map has it. */
export type MemberOf<Current extends AnyState, Name> =
  Name extends Keys<Visible<Current>> ? Visible<Current>[Name] : ValueAt<Current['scoped'], Name>

/** The names that are not inherited. */
export type OwnIn<Current extends AnyState> = 'own' extends Keys<Current['facts']> ? Fact<Current, 'own'> : string

/** The names of the built-in services, if it has them apart from its map. */
export type BuiltInNames<Current extends AnyState> = IfSome<Fact<Current, 'logging'>, keyof LoggingServices>

/** Why services cannot be asked for, as long as members of an interface are unregistered. */
export type Incomplete<Current extends AnyState> = IfSome<
  Fact<Current, 'missing'>,
  StillDue<Fact<Current, 'missing'>> | Unreturned<Current>
>

/** A sentence for each name. There may be thousands, and `& string` would visit them all once more. */
export type StillDue<Names> = [Names] extends [infer Due extends string] ? `declared but not registered: ${Due}` : never

/** A likely reason for a service that the types do not know, or `never`. */
export type Unreturned<Current extends AnyState> = IfSome<
  Fact<Current, 'unreturned'>,
  'a block returned nothing: return its chain, or the types miss its services'
>

/** The scoped services that exist but are out of reach. */
export type Beyond<Current extends AnyState> =
  'beyond' extends Keys<Current['facts']> ? Fact<Current, 'beyond'> : Current['scoped']

/** Why services cannot be asked for yet, or `never`. */
export type NotReady<Current extends AnyState> = IfSome<
  Fact<Current, 'missing'>,
  Incomplete<Current>,
  'annotation' extends Keys<Current['facts']>
    ? IfSome<Fact<Current, 'unstarted'>, 'async, for start()'>
    : `not started, await start() first: ${Fact<Current, 'unstarted'> & string}`
>
