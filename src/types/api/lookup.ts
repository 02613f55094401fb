import type { AllPaths, Suggesting } from '../rules/names.js'
import type { Optionals } from '../state/contribution.js'
import type { Hints, MemberHints, MemberHintsIn } from '../state/hints.js'
import type {
  AfterError,
  Among,
  Checked,
  CheckedString,
  IfSome,
  IsAny,
  Keys,
  Refusal,
  Spelt,
  Whole,
} from '../state/maps.js'
import type { Present } from '../state/merge.js'
import type { AnyPlace, Choices, Enter, Locate } from '../state/paths.js'
import type { Marked, Offered, Properties } from '../state/properties.js'
import type {
  Amend,
  AnyState,
  Beyond,
  BuiltInNames,
  Fact,
  InScope,
  NotReady,
  OwnState,
  Receiver,
  State,
  This,
  Unreturned,
  Visible,
  Wired,
} from '../state/state.js'
import type { BaseFacts } from '../state/tidy.js'
import type { AsContainer } from './container.js'
import type { LoggingServices } from './logging.js'
import type { ArgsOf, KindAt, KindIn, KindOf, ServiceOf } from './markers.js'
import type { ServicePoint } from './pipeline.js'

/** What asking for a member gives. */
export type Provided<Current extends AnyState, Name, Member> =
  KindIn<Member, Name> extends 'plain'
    ? Member
    : KindOf<Member> extends 'namespace'
      ? 'view' extends Keys<Current['facts']>
        ? AsResolver<Enter<Current, Name>>
        : AsContainer<Enter<Current, Name>>
      : ServiceOf<Member>

/** What `get` accepts in place of `Path`: the path itself if it leads to a service. */
export type Gettable<At extends AnyPlace, Path> =
  At['name'] extends Keys<Visible<At['holder']>>
    ? KindAt<Visible<At['holder']>, At['name']> extends 'optional'
      ? Refusal<`${At['prefix']}${At['name']} is optional: read it from optional(c)`>
      : Path
    : At['name'] extends Keys<Beyond<At['holder']>>
      ? Refusal<`${At['prefix']}${At['name']} needs a scope: ask one from createScope()`>
      : CheckedString<string extends Path ? never : Unreturned<At['holder']>, Choices<At, Keys<Visible<At['holder']>>>>

/** Whether a member is the built-in `logFor`, which takes a point for a name. */
export type IsLogFor<Name, Member> = Name extends 'logFor'
  ? [Member, LoggingServices['logFor']] extends [LoggingServices['logFor'], Member]
    ? true
    : false
  : false

/** The arguments that a caller gives. */
export type CallArgs<Name, Member> =
  KindIn<Member, Name> extends 'plain'
    ? []
    : IsLogFor<Name, Member> extends true
      ? [name: string | ServicePoint]
      : ArgsOf<Member>

/** The arguments for the service at a place. Of several services, they must suit each. */
export type ArgsAt<At extends AnyPlace> = (
  At extends unknown
    ? (
        args: At['name'] extends Keys<Visible<At['holder']>>
          ? CallArgs<At['name'], Visible<At['holder']>[At['name']]>
          : unknown[],
      ) => void
    : never
) extends (args: infer Args extends unknown[]) => void
  ? Args
  : never

/** The service at a place. */
export type ServiceAt<At extends AnyPlace> = At extends unknown
  ? At['name'] extends Keys<Visible<At['holder']>>
    ? Provided<At['holder'], At['name'], Visible<At['holder']>[At['name']]>
    : AfterError
  : never

/** The completions for a path. An editor takes them from the first signature of `get`, though no path passes it. */
export type PathChoices<Current extends AnyState, Name> = [Name] extends [`${string}.${string}`]
  ? Gettable<Locate<Current, Name>, never>
  : never

/**
 * What `get` takes after a name, for the signature that is only for plain services: no call has too many. A tool such as
 * expect-type puts the constraint for the name, and through `symbol` it finds that no arguments will do.
 */
export type NoArgsFor<Map> = Record<(IsAny<Map> extends true ? never : Exclude<Keys<Map>, Marked<Map>>) | symbol, []> &
  Record<string, [never, never, never, never, never]>

/** The map that the short signature of `get` reads. A view has its base, which is the same for many steps. */
export type Direct<Current extends AnyState> =
  'view' extends Keys<Current['facts']>
    ? IfSome<Fact<Current, 'base'>, Fact<Current, 'base'>, Current['services']>
    : Among<Keys<Current['facts']>, 'missing' | 'unstarted'> extends never
      ? Current['services']
      : {}

/**
 * The two methods of everything that finds services. The first signature of `get` is for the plain services of `Direct`.
 * It has no conditional type, so it takes a generic name, and its hover is short. Any other name fails it on the count
 * of arguments, which leaves the error to the second.
 */
export type Lookup<Current extends AnyState> = {
  /**
   * Returns a service, looking here and then in each ancestor.
   *
   * @example
   * ```ts
   * registry.get('calc')
   * ```
   */
  get<Name extends string | symbol = string>(
    this: object,
    name: (Name & Keys<Direct<Current>>) | PathChoices<Current, Name>,
    ...none: NoArgsFor<Direct<Current>>[Name]
  ): (Direct<Current> & Record<string | symbol, AfterError>)[Name]
  /**
   * Returns a service, looking here and then in each ancestor. A dotted path leads into namespaces.
   *
   * @example
   * ```ts
   * registry.get('calc')
   * registry.get('operations.add')
   * registry.get('table', 'users') // a multiton or prototype, with its arguments
   * ```
   */
  get<Self, Seen extends AnyState, Path extends string>(
    this: Checked<NotReady<Receiver<Self, Seen>>, This<Self, Seen>>,
    name: Path extends unknown ? Gettable<Locate<Receiver<Self, Seen>, Path>, Path> : Path,
    ...args: ArgsAt<Locate<Receiver<Self, Seen>, Path>>
  ): ServiceAt<Locate<Receiver<Self, Seen>, Path>>

  /** Whether `get` would find the name, here or in an ancestor. */
  knowsKey<Erased = never>(name: Suggesting<AllPaths<OwnState<Current, Erased>>>): boolean
}

/**
 * A map, as assignability compares it: an optional member may have been registered. A resolver with facts was not
 * written by hand, so nothing is assigned to it, and it is spared the search.
 */
export type Compared<Map, Facts> = {} extends Facts
  ? [Optionals<Map>] extends [never]
    ? Map
    : { [Name in keyof Map]: Map[Name] | Present<Map[Name]> }
  : Map

/** The state of a read-only view. */
export type ViewState<Services, Facts> = State<Services, {}, Facts & { view: true }>

/**
 * The read-only view that factories get as `c`: services as properties, `get` and `knowsKey`. Containers and scopes
 * are assignable to it. The second parameter is internal.
 *
 * @example
 * ```ts
 * const createInvoices = (c: Resolver<{ db: Db }>) => new Invoices(c.db)
 * ```
 */
export type Resolver<Services = {}, Facts = {}> = Wired<ViewState<Services, Facts>, Compared<Services, Facts>> &
  Properties<ViewState<Services, Facts>, Services> &
  Lookup<ViewState<Services, Facts>>

/** The facts that a view needs. `More` are the properties that it has besides the container's. */
export type ViewFacts<Current extends AnyState, More, Hidden, ScopedNames> = Current extends unknown
  ? MakeViewFacts<
      Fact<Current, 'own'>,
      Fact<Current, 'each'>,
      Hidden,
      Fact<Current, 'links'>,
      Fact<Current, 'values'>,
      ScopedNames
    > &
      ViewBase<Fact<Current, 'base'>, Fact<Current, 'fresh'> | BuiltInNames<Current> | More>
  : never

/** Those of a view in a scope. */
export type ScopedViewFacts<Current extends AnyState> = ViewFacts<
  Current,
  Offered<Current['scoped']>,
  {},
  Spelt<Keys<Current['scoped']>>
>

/** The facts that `Properties` reads, if there is a base. */
export type ViewBase<Base, Fresh> = [Base] extends [never] ? {} : BaseFacts<Base, Fresh>

/** One type for the same facts, and so one resolver for the same services. */
export type MakeViewFacts<Names, Each, Hidden, Linked, Values = never, ScopedNames = never> =
  Whole<Names> extends unknown
    ? Amend<
        {},
        {
          own: Names
          each: Each
          beyond: IfSome<Keys<Hidden>, Hidden>
          scoped: ScopedNames
          values: Values
          links: Linked
        }
      >
    : never

/**
 * `Target` itself. The first parameter says why a service may be missing from it, so that errors do. You meet it in
 * hovers and declarations, and have no need to write it.
 */
export type Hint<_Reason, Target> = Target & {}

/** A container or resolver, with its hints if there are any. */
export type Hinted<Reasons, Target> = [Reasons] extends [never] ? Target : Hint<Spelt<Reasons>, Target>

/** The resolver for a state. */
export type AsResolver<Current extends AnyState> = Current extends unknown
  ? Hinted<
      MemberHints<Current> | Hints<Current['facts'], Current['scoped']>,
      PlainResolver<Visible<Current>, ViewFacts<Current, never, Beyond<Current>, never>>
    >
  : never

/** A resolver that keeps its name in hovers and errors. */
export type PlainResolver<Services, Facts> = Whole<Services> extends unknown ? Resolver<Services, Facts> : never

/** The resolver for a state, in a scope. */
export type AsScopedResolver<Current extends AnyState> = Current extends unknown
  ? Hinted<
      MemberHints<Current> | MemberHintsIn<Current['scoped']>,
      PlainResolver<InScope<Current>, ScopedViewFacts<Current>>
    >
  : never
