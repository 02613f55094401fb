import type { Provided, Resolver } from '../api/lookup.js'
import type { ArgsOf, KindAt, KindIn, MembersOf, Namespace } from '../api/markers.js'
import type {
  BoxKey,
  Checked,
  CheckedString,
  IfSome,
  InferredAs,
  Keys,
  Refusal,
  Single,
  ValueAt,
} from '../state/maps.js'
import type { AnyPlace, Enter, Locate } from '../state/paths.js'
import type { AnyState, Beyond, Unreturned, Visible, Wired } from '../state/state.js'

/** Why a member cannot be given to a parameter, or `never`. */
export type InjectionProblem<Holder extends AnyState, Name, Path extends string, Parameter, Member> =
  KindIn<Member, Name> extends 'optional'
    ? `${Path} is optional: write a factory, and read it from optional(c)`
    : [KindIn<Member, Name>, []] extends ['plain' | 'namespace' | 'prototype', ArgsOf<Member>]
      ? [Provided<Holder, Name, Member>] extends [Parameter]
        ? never
        : [Awaited<Member>] extends [Parameter]
          ? `${Path} is a promise: take a promise, or write a factory that awaits it`
          : `${Path} has another type than its parameter`
      : `${Path} takes arguments: write a factory`

/** What `PathProblem` says of a path that leads nowhere. */
export type Unknown<Path extends string> = `no service is named ${Path}`

/** Why a path cannot be given to a parameter, or `never`. */
export type PathProblem<
  Current extends AnyState,
  Path extends string,
  Parameter,
  At extends AnyPlace = Locate<Current, Path>,
  Services = Visible<At['holder']>,
> =
  At['name'] extends Keys<Services>
    ? InjectionProblem<At['holder'], At['name'], Path, Parameter, Services[At['name']]>
    : At['name'] extends Keys<Beyond<At['holder']>>
      ? `${Path} needs a scope: make this service scoped`
      : Unknown<Path>

/** The names and paths that can be given to a parameter. */
export type Fitting<
  Holder extends AnyState,
  Parameter,
  Prefix extends string = '',
  Names = Keys<Visible<Holder>>,
> = Names extends string
  ? | IfSome<
        InjectionProblem<Holder, Names, '', Parameter, ValueAt<Visible<Holder>, Names>>,
        never,
        `${Prefix}${Names}`
      >
    | (KindAt<Visible<Holder>, Names> extends 'namespace'
        ? Fitting<Enter<Holder, Names>, Parameter, `${Prefix}${Names}.`, Keys<MembersOf<Visible<Holder>, Names>>>
        : never)
  : never

/** Whether a name is that of a plain service which fits, as nearly all are. That needs few of the rules. */
export type IsPlainFit<Services, Name, Parameter> =
  Name extends Keys<Services>
    ? [KindIn<Services[Name], Name>, Services[Name]] extends ['plain', Parameter]
      ? true
      : false
    : false

/** What `construct` accepts in place of `Path`: the path if it fits, why it does not, or the paths that would. */
export type Injectable<Current extends AnyState, Path extends string, Parameter> =
  IsPlainFit<Current['services'], Path, Parameter> extends true
    ? Path
    : [PathProblem<Current, Path, Parameter>] extends [never]
      ? Path
      : PathProblem<Current, Path, Parameter> extends Unknown<string>
        ? Alternatives<Current, Path, Fitting<Current, Parameter>>
        : Refusal<PathProblem<Current, Path, Parameter>>

/** The paths that an unknown one could have meant. They are the completions, and the text of the error. */
export type Alternatives<Current extends AnyState, Path extends string, Paths> = CheckedString<
  | Unreturned<Current>
  | IfSome<Paths, never, `${Unknown<Path>} yet: register it in an earlier call, or declare an interface`>,
  Paths
>

/** The name that was written for a parameter. A rest parameter has all that are left, and a missing one is `''`. */
export type NameAt<Names extends readonly unknown[], Index> = Index extends keyof Names
  ? Names[Index] extends string
    ? Names[Index]
    : ''
  : ''

/** The parameter that the name at an index is for. */
export type ParameterAt<Args extends unknown[], Index> = Index extends keyof Args ? Args[Index] : RestOf<Args>

/** The type of a rest parameter's items. */
export type RestOf<Args extends unknown[]> = Args extends []
  ? never
  : '0' extends keyof Args
    ? Args extends [unknown?, ...infer Others]
      ? RestOf<Others>
      : never
    : Args[number]

/** A list with a name for each parameter. With a rest parameter, it is as long as the names that were written. */
export type Slots<Args extends unknown[], Names extends readonly unknown[]> = number extends Args['length']
  ? Names extends Readonly<AnyNames<Args>>
    ? Names
    : Args
  : Args

/** Any names at all for some parameters. */
export type AnyNames<Args extends unknown[]> = { [Index in keyof Args]: string }

/** The names that `construct` accepts. Away from a registration, no service is known, so any are. */
export type NamesFor<
  Current extends AnyState,
  Args extends unknown[],
  Names extends readonly unknown[],
  List = Slots<Args, Names>,
> = AnyState extends Current
  ? AnyNames<Args>
  : { [Index in keyof List]: Injectable<Current, NameAt<Names, Index>, ParameterAt<Args, Index>> }

/** Whether the class's `static inject` gives the names. */
export type UsesInject<Names, Inject> = [Names] extends [readonly []] ? IfSome<Inject, true, false> : false

/**
 * The `names` parameter. Its type has to be an array even while it is generic, which the index signature of the box
 * shows at no cost. The last branch is only for inference.
 */
export type NamesParameter<Current extends AnyState, Args extends unknown[], Names extends readonly unknown[], Inject> =
  BoxKey<Names> extends infer Key extends string
    ? ListBox<
        UsesInject<Names, Inject> extends true ? [] : Extract<NamesFor<Current, Args, Names>, readonly unknown[]>
      >[Key]
    : Names

/** `Box` for a list. */
export interface ListBox<List extends readonly unknown[]> {
  /** What the compiler sees until the key is known. */
  [key: string]: readonly unknown[]
  /** The list. */
  value: List
}

/** Why a `static inject` does not suit its constructor, or `never`. */
export type InjectProblem<
  Current extends AnyState,
  Args extends unknown[],
  Inject extends readonly string[],
> = number extends Inject['length']
  ? 'write static inject as a list of names, with as const'
  : Readonly<Inject> extends Readonly<AnyNames<Args>>
    ? AnyState extends Current
      ? never
      : {
          [Index in keyof Inject]: `static inject: ${PathProblem<Current, Inject[Index], ParameterAt<Args, Index>>}`
        }[number]
    : 'static inject must have one name for each parameter of the constructor'

/** What inference sees of a class. */
export interface ClassShape<Args extends unknown[], Instance, Inject> {
  /** Its constructor. */
  new (...args: Args): Instance
  /** The names of its needs. */
  inject?: Inject
}

/** The `Class` parameter. `Wanted` is the type that the service has already, if it has one. */
export type ClassFor<
  Current extends AnyState,
  Args extends unknown[],
  Names,
  Inject extends readonly string[],
  Wanted,
> = Checked<
  UsesInject<Names, Inject> extends true ? InjectProblem<Current, Args, Inject> : never,
  new (...args: Args) => Wanted
>

/** A map with one service at a path. */
export type MapWith<Path, Service> = Path extends `${infer Head}.${infer Rest}`
  ? Single<Head, Namespace<MapWith<Rest, Service>>>
  : Path extends string
    ? Single<Path, Service>
    : {}

/** The services that some names stand for. */
export type NeedsFrom<Names, Args extends unknown[]> = {
  [Index in keyof Names]: (needs: MapWith<Names[Index], ParameterAt<Args, Index>>) => void
}[number & keyof Names] extends (needs: infer Needs) => void
  ? Needs & {}
  : never

/**
 * The `c` of the factory that `construct` returns. At a registration it is that one's, and inference reads the state
 * from it. Anywhere else it lists the needs, which are then checked where the factory is registered.
 */
export type ConstructContext<
  Current extends AnyState,
  Services,
  Args extends unknown[],
  Names,
  Inject,
> = unknown extends Services
  ? InferredAs<never, Resolver<NeedsFrom<UsesInject<Names, Inject> extends true ? Inject : Names, Args>>>
  : Wired<Current, Services>
