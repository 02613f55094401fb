import type { AsContainer } from './container.js'
import type { AfterError, Checked } from './maps.js'
import type { ArgsOf, ContentOf, KindOf, NeedingArgs, ServiceOf } from './markers.js'
import type { AnyPlace, Choices, Enter, Locate } from './paths.js'
import type { AnyState, HiddenIn, NotReady, OwnIn, State, Visible, Wired } from './state.js'

/** Names that a property would not reach: what `await`, JSON and every object have. */
export type Probed = 'then' | 'toJSON' | keyof Object | '__proto__' | `__${'define' | 'lookup'}${'Getter' | 'Setter'}__`

/** The members that a builder shares with a container. */
export type DefiningMember =
  | `register${'' | 'Value' | 'Async'}`
  | `namespace${'' | 'Define'}`
  | `use${'' | 'Only'}`
  | `declare${'' | 'Scope'}`
  | 'require'
  | 'intercept'
  | 'pipeline'

/** No service property has these names, on `c` either: a container may stand in for a `c`. */
// prettier-ignore
export type Reserved =
  | Probed | DefiningMember
  | 'get' | 'define' | 'builder' | 'defaults' | 'findDefinition' | 'keys' | 'hasKey' | 'knowsKey' | 'respondsTo'
  | 'name' | 'parent' | 'root' | 'descendedFrom' | 'fullname' | 'createScope' | 'start' | 'dispose' | 'fork'

/** `Exclude`, which visits every name, runs only when there is something to exclude. */
export type Except<Names, Unwanted> = [Names & Unwanted] extends [never] ? Names : Exclude<Names, Unwanted>

/** What asking for a member gives. */
export type Provided<Current extends AnyState, Name, Member> =
  KindOf<Member> extends 'namespace'
    ? 'view' extends keyof Current['facts']
      ? AsResolver<Enter<Current, Name>>
      : AsContainer<Enter<Current, Name>>
    : ServiceOf<Member>

/** What a service property gives. */
export type Property<Current extends AnyState, Name, Member> =
  KindOf<Member> extends 'plain'
    ? Member
    : KindOf<Member> extends 'multiton'
      ? ContentOf<Member>
      : Provided<Current, Name, Member>

/** Services as properties. It has no `as` clause, so the compiler lists the names without evaluating any. */
export type Properties<Current extends AnyState, Services, Names extends PropertyKey> = {
  readonly [Name in Names]: Property<Current, Name, Services[Name & keyof Services]>
}

/** What `get` accepts in place of `Path`: the path itself if it leads to a service. */
export type Gettable<At extends AnyPlace, Path> = At['name'] extends keyof Visible<At['holder']>
  ? Path
  : At['name'] extends keyof At['holder']['scoped']
    ? `${At['prefix']}${At['name']} needs a scope: ask one from createScope()`
    : Choices<At, keyof Visible<At['holder']>>

/** The arguments for the service at a place. Of several services, they must suit each. */
export type ArgsAt<At extends AnyPlace> = (
  At extends unknown
    ? (
        args: At['name'] extends keyof Visible<At['holder']> ? ArgsOf<Visible<At['holder']>[At['name']]> : unknown[],
      ) => void
    : never
) extends (args: infer Args extends unknown[]) => void
  ? Args
  : never

/** The service at a place. */
export type ServiceAt<At extends AnyPlace> = At extends unknown
  ? At['name'] extends keyof Visible<At['holder']>
    ? Provided<At['holder'], At['name'], Visible<At['holder']>[At['name']]>
    : AfterError
  : never

/** The two methods of everything that finds services. */
export interface Lookup {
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
  get<Current extends AnyState, Path extends string>(
    this: Checked<NotReady<Current>, Wired<Current>>,
    name: Path extends unknown ? Gettable<Locate<Current, Path>, Path> : Path,
    ...args: ArgsAt<Locate<Current, Path>>
  ): ServiceAt<Locate<Current, Path>>

  /** Whether `get` would find the name, here or in an ancestor. */
  knowsKey(name: string): boolean
}

/** The state of a read-only view. */
export type ViewState<Services, Hidden, Own> = State<Services, {}, { view: true; steps: 0; hidden: Hidden; own: Own }>

/**
 * The read-only view that factories get as `c`: services as properties, `get` and `knowsKey`. Containers and scopes
 * are assignable to it. Parameters after the first are internal.
 *
 * @example
 * ```ts
 * const createInvoices = (c: Resolver<{ db: Db }>) => new Invoices(c.db)
 * ```
 */
export type Resolver<Services = {}, Hidden = NeedingArgs<Services>, Own = string> = Lookup &
  Wired<ViewState<Services, Hidden, Own>, Services> &
  Properties<ViewState<Services, Hidden, Own>, Services, Except<keyof Services, Reserved | Hidden>>

/** The resolver for a state. */
export type AsResolver<Current extends AnyState, Services = Visible<Current>> = [Services] extends [unknown]
  ? Resolver<Services, HiddenIn<Current>, OwnIn<Current>>
  : never
