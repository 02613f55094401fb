import type { AsContainer } from './container.js'
import type {
  AfterError,
  AnyFunction,
  Checked,
  Entry,
  FromEntries,
  IfSome,
  IsAny,
  IsError,
  Keys,
  Select,
  Shared,
  Single,
  Without,
} from './maps.js'
import type { ContentOf, KindOf } from './markers.js'
import type { Lacking, Merge, Mismatches, NamespaceEntry } from './merge.js'
import type { ModelOf } from './options.js'
import type { Below } from './paths.js'
import type { AsNames } from './properties.js'
import type { OwnWith } from './registration.js'
import type { Amend, AnyState, Fact, InScope, MakeState, NamesIn, OwnIn, State, StateOf, Visible } from './state.js'
import type { EarlyStep, StepOf, Tidy } from './tidy.js'

/** The member at a dotted path, or `undefined`. */
export type Dig<Holder, Path> = Path extends ''
  ? Holder
  : Path extends `${infer Head}.${infer Rest}`
    ? Dig<Dig<Holder, Head>, Rest>
    : Path extends keyof Holder
      ? Holder[Path]
      : undefined

/** The function that `require` will call, or `undefined`. */
export type ModuleIn<Holder, Method> = Method extends keyof Holder
  ? Holder[Method]
  : Method extends 'registerServices'
    ? Holder
    : undefined

/** What `require` accepts for a target: the path if it exists, else the members where it stops. */
export type TargetIn<
  Holder,
  Path extends string,
  Prefix extends string = '',
> = Path extends `${infer Head}.${infer Rest}`
  ? Head extends keyof Holder
    ? TargetIn<Holder[Head], Rest, `${Prefix}${Head}.`>
    : `${Prefix}${keyof Holder & string}`
  : Path extends keyof Holder | ''
    ? `${Prefix}${Path}`
    : `${Prefix}${keyof Holder & string}`

/** A state without services. */
export type Empty = State<{}, {}, {}>

/** The state that a function's parameter asks for. */
export type NeedsOf<Module, Otherwise = Empty> = Module extends (container: infer Parameter) => unknown
  ? StateOf<Parameter, Otherwise>
  : Otherwise

/** The state that a function returns. */
export type ResultOf<Module, Otherwise> = Module extends (...args: never) => infer Result
  ? StateOf<Awaited<Result>, Otherwise>
  : Otherwise

/** The members that a module added, or registered again, of those in its result. */
export type Additions<Result, Needs, Again, Names = Keys<Result>> =
  Names extends Keys<Result>
    ? Names extends Keys<Needs>
      ? Names extends Again
        ? KindOf<Result[Names]> extends 'namespace'
          ? NamespaceEntry<
              Names,
              FromEntries<Additions<ContentOf<Result[Names]>, ContentOf<Needs[Names]>, HeadsOf<Below<Again, Names>>>>
            >
          : Entry<Names, Result[Names]>
        : never
      : Entry<Names, Result[Names]>
    : never

/** Paths, and the namespaces that they start in. */
export type HeadsOf<Paths> = Paths | (Paths extends `${infer Head}.${string}` ? Head : never)

/** What a module did, as a state of its own. */
export type Contribution<Needs extends AnyState, Result extends AnyState> = MakeState<
  FromEntries<Additions<Result['services'], Visible<Needs>, HeadsOf<Fact<Result, 'replaced'>>>>,
  FromEntries<Additions<Result['scoped'], Needs['scoped'], HeadsOf<Fact<Result, 'replaced'>>>>,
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
  Names extends Keys<Map> ? (KindOf<Map[Names]> extends 'namespace' ? never : Names) : never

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
      replaced:
        | Fact<Current, 'replaced'>
        | Exclude<
            Fact<Added, 'replaced'> | (Keys<Added['services']> & Keys<Current['services']>),
            Fact<Current, 'missing'> | Shadowed
          >
    }
  >,
  Added['services'],
  Shadowed | Moved | Shared<Current['services'], Keys<Added['services']>> | Shared<Scoped, Keys<Added['services']>>,
  StepAfterModule<StepOf<Current['facts']>>
>

/** A module may bring many services, so a registry of modules stops counting as small sooner. */
export type StepAfterModule<Step> = Step extends 0 | 1 | 2 | 3 | 4 | 5 ? Step : Step extends EarlyStep ? 16 : Step

/** Those of some paths that a contribution does not register. */
export type Unregistered<Paths, Added extends AnyState> = [Paths] extends [never]
  ? never
  : Exclude<Paths, PathsIn<Added>>

/** What a module declares, does not register, and does not find registered. */
export type StillMissing<Current extends AnyState, Added extends AnyState> = [Fact<Added, 'missing'>] extends [never]
  ? never
  : Fact<Added, 'missing'> & Lacking<InScope<Current>, InScope<Added>>

/** The scoped additions that would replace a service which singletons may depend on. */
export type TurnedScoped<Current extends AnyState, Added extends AnyState, Own> = [Keys<Added['scoped']>] extends [
  never,
]
  ? never
  : Exclude<
      Lacking<{}, Added['scoped']>,
      Lacking<Own, Added['scoped']> | Fact<Added, 'values'> | (Keys<Added['scoped']> & Fact<Current, 'missing'>)
    >

/** Why a module does not fit a container, or `never`. */
export type FitProblem<
  Current extends AnyState,
  Needs extends AnyState,
  Added extends AnyState,
  Shadowed = ShadowedBy<Current, Added>,
> =
  | `the module needs a service that is not registered: ${Lacking<Visible<Current>, Visible<Needs>> | Lacking<InScope<Current>, Needs['scoped']>}`
  | `the module needs another type for: ${Mismatches<Visible<Current>, Visible<Needs>> | Mismatches<InScope<Current>, Needs['scoped']>}`
  | `the module replaces a service with another type: ${Mismatches<InScope<Added>, Without<InScope<Current>, Shadowed>>}`
  | `the module replaces an unscoped service with a scoped one: ${TurnedScoped<Current, Added, Without<Current['services'], Shadowed>>}`

/** Why `require` cannot take a module, or `never`. */
export type ModuleProblem<Current extends AnyState, Module> = [Module] extends [AnyFunction]
  ? IfSome<
      Fact<Current, 'model'> & ModelOf<'scoped' | 'multiton'>,
      'a module is typed without this default model: require it outside the use() block',
      Module extends (container: infer Parameter) => unknown
        ? unknown extends Parameter
          ? FitProblem<Current, Empty, ContributionOf<Module>>
          : IfSome<
              StateOf<Parameter>,
              FitProblem<Current, NeedsOf<Module>, ContributionOf<Module>>,
              'a module takes a container'
            >
        : 'a module takes a container, and nothing else'
    >
  : 'a module is a function, or an object with a registerServices function'

/** What a module does. */
export type ContributionOf<Module> = Contribution<NeedsOf<Module>, ResultOf<Module, Empty>>

/**
 * The `source` parameter of `require`. Until `Source` is inferred it types an inline module's parameter. A bad
 * target or method is reported on its own argument.
 */
export type SourceFor<Current extends AnyState, Source, Target, Method, Holder = Dig<Awaited<Source>, Target>> = [
  Source,
] extends [string]
  ? "require() does not load files: write require(import('...'))"
  : [object | string] extends [Source]
    ? IsAny<Source> extends true
      ? Source
      : (container: AsContainer<Current>) => unknown
    : [Holder] extends [undefined]
      ? Source
      : Method extends keyof Holder | 'registerServices'
        ? Checked<ModuleProblem<Current, ModuleIn<Holder, Method>>, Source>
        : Source

/** Whether `Result` grew out of `Base`, and not out of a narrower type that a helper function asked for. */
export type Descends<Base extends AnyState, Result extends AnyState> = [
  Keys<Base['facts']> & ('own' | 'logging' | 'async' | 'values'),
  NamesIn<Base>,
] extends [Keys<Result['facts']>, NamesIn<Result>]
  ? true
  : false

/** The state after a block. One that returns no container or builder leaves the type as it was. */
export type AfterBlock<Base extends AnyState, Block, Result extends AnyState = BlockResult<Block, Base>> =
  Descends<Base, Result> extends true ? Result : Absorb<Base, Contribution<NeedsOf<Block, Base>, Result>>

/** The state that a block returns. Nothing waits for a block, so a promise does not count. */
export type BlockResult<Block, Otherwise extends AnyState> = Block extends (...args: never) => infer Result
  ? IsError<Result> extends true
    ? Forgiven<Otherwise>
    : StateOf<Result, Otherwise>
  : Otherwise

/** The state after a block with a compile error in its chain: what it may have registered counts as registered. */
export type Forgiven<Base extends AnyState, Names = Exclude<Fact<Base, 'declared'>, NamesIn<Base>>> = MakeState<
  Base['services'] & Single<AsNames<Names>, AfterError>,
  Base['scoped'],
  Amend<Base['facts'], { own: OwnWith<Base, Names>; missing: never; base: never; fresh: never }>
>
