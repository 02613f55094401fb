import type { AnnotationProblem, Promised } from '../rules/annotation.js'
import type { HeadsOf } from '../state/contribution.js'
import type { AfterError, IsAny, Keys, Spelt } from '../state/maps.js'
import type { Lacking, Merge } from '../state/merge.js'
import type {
  Amend,
  AnyState,
  BuiltInNames,
  Fact,
  InScope,
  MakeState,
  OwnState,
  Wired,
  WithFacts,
} from '../state/state.js'
import type { AsContainer, Container } from './container.js'

// The keys under which a container gives an account of itself. Being private symbols, they stay out of completions.
// The first two only make errors shorter than a comparison of the whole maps would.

/** How its names differ from its module's annotation. */
declare const faults: unique symbol
/** Its services. */
declare const has: unique symbol
/** What its module has done. */
declare const deeds: unique symbol
/** Which of its needs it has registered. An annotation may claim no others. */
declare const renewed: unique symbol

/** The facts that a module's annotation has to own up to, as sentences. An unlisted service could replace another unseen. */
export type Deeds<Current extends AnyState> = Spelt<
  | `${Fact<Current, 'async'> & string} is async`
  | `${Fact<Current, 'values'> & string} is a scope value`
  | `${Fact<Current, 'replaced'> & string} is registered by the module`
  | `${Keys<Current['services']> & string} is unscoped`
  | `${Keys<Current['scoped']> & string} is scoped`
  | `${Fact<Current, 'missing'> & string} is declared but not registered`
>

/** What an annotation owns up to. As a union with a name, it is not spelt out in errors. */
export type ListedIn<Shape> = Deeds<ModuleResult<Shape>['state']> | ''

/** Lets `Module` and `Registry` check what assignability between containers leaves out. */
export interface Accountable<Current extends AnyState> {
  /** Exists only in the type. */
  [faults]<Erased = never>(): AnnotationProblem<OwnState<Current, Erased>>
  /** Exists only in the type. */
  [has]<Erased = never>(): IsAny<Erased> extends true ? AfterError : InScope<Current>
  /** Exists only in the type. */
  [deeds]<Erased = never>(): Deeds<OwnState<Current, Erased>>
  /** Exists only in the type. */
  [renewed]<Erased = never>(): (
    need: Fact<OwnState<Current, Erased>, 'replaced'> | BuiltInNames<OwnState<Current, Erased>>,
  ) => void
}

/** What `Module` takes. Each member is a map of services, and may be left out. */
export interface ModuleShape {
  /** What it reads. A member of an interface that it registers is listed here as well as below. */
  needs?: object
  /** The scoped services and scope values that it reads. */
  scopedNeeds?: object
  /** What it registers, other than as below. */
  provides?: object
  /** What it registers with `registerAsync`. */
  async?: object
  /** What it registers with a scoped model. */
  scoped?: object
  /** What it declares with `declareScope`. */
  scopeValues?: object
}

/** One map of a module's shape. */
export type PartOf<Shape, Name> = Name extends keyof Shape ? Shape[Name] : {}

/** What an annotation comes to. */
export type ModuleResult<
  Shape,
  Needs = Merge<PartOf<Shape, 'needs'>, PartOf<Shape, 'scopedNeeds'>>,
  Plain = Merge<PartOf<Shape, 'provides'>, PartOf<Shape, 'async'>>,
  Paths = Lacking<{}, Plain> | Lacking<{}, PartOf<Shape, 'scoped'>>,
  Async = Lacking<{}, PartOf<Shape, 'async'>>,
  Result extends AnyState = MakeState<
    Merge<PartOf<Shape, 'needs'>, Plain>,
    Merge<Merge<PartOf<Shape, 'scopedNeeds'>, PartOf<Shape, 'scoped'>>, PartOf<Shape, 'scopeValues'>>,
    Amend<{}, { async: Async; unstarted: Async; values: Keys<PartOf<Shape, 'scopeValues'>>; replaced: HeadsOf<Paths> }>
  >,
> = {
  /** The state that the module leaves. */
  state: Result
  /** The needs that it registers. */
  registers: Extract<Paths, Lacking<{}, Needs>>
}

/** What an annotated module returns. Errors show its annotation. */
export interface ModuleReturn<Shape> extends Wired<
  ModuleResult<Shape>['state'],
  ModuleResult<Shape>['state']['services'],
  ModuleResult<Shape>['state']['scoped']
> {
  /** Exists only in the type. */
  [faults](): never
  /** Exists only in the type. */
  [has](): { [Name in keyof Promised<Shape>]: Promised<Shape>[Name] }
  /** Exists only in the type. */
  [deeds](): ListedIn<Shape>
  /** Exists only in the type. */
  [renewed](): (need: ModuleResult<Shape>['registers']) => void
}

/**
 * The type of a module, for when it cannot be inferred, as under `isolatedDeclarations`. The compiler checks the module
 * against it.
 *
 * @example
 * ```ts
 * export const storage: Module<{ needs: { url: string }; async: { db: Db }; scoped: { tx: Tx } }> = (app) =>
 *   app.registerAsync('db', (c) => connect(c.url)).register('tx', (c) => c.db.begin(), { model: 'scoped' })
 * ```
 */
export type Module<Shape extends ModuleShape & Record<Exclude<keyof Shape, keyof ModuleShape>, never>> = (
  app: Container<PartOf<Shape, 'needs'>, PartOf<Shape, 'scopedNeeds'>, { annotation: Shape }>,
) => ModuleReturn<Shape>

/** What `Registry` takes. Each member is a map of services, and may be left out. */
export type RegistryShape = Omit<ModuleShape, 'needs' | 'scopedNeeds'>

/** The state of an annotated registry. */
export type RegistryState<Shape> = WithFacts<ModuleResult<Shape>['state'], { logging: true; replaced: never }>

/** What a registry's annotation owns up to. It may have replaced anything. */
export type ListedInAnnotation<Shape> = ListedIn<Shape> | `${string} is registered by the module`

/** What an annotated registry must be. It has the built-in services too. */
export interface RegistryAccount<Shape> extends Wired<
  RegistryState<Shape>,
  RegistryState<Shape>['services'],
  RegistryState<Shape>['scoped']
> {
  /** Exists only in the type. */
  [deeds](): ListedInAnnotation<Shape>
  /** Exists only in the type. */
  [renewed](): (need: 'logFor') => void
}

/**
 * The type of a whole registry, for when it cannot be inferred, as under `isolatedDeclarations`. Unlike `Container`, it
 * remembers which services are async and which values a scope needs. The compiler checks the registry against it.
 *
 * @example
 * ```ts
 * export const registry: Registry<{ async: { db: Db }; scopeValues: { user: string } }> = createRegistry()
 *   .registerAsync('db', connect)
 *   .declareScope<{ user: string }>()
 * ```
 */
export type Registry<Shape extends RegistryShape & Record<Exclude<keyof Shape, keyof RegistryShape>, never>> =
  RegistryAccount<Shape> & AsContainer<RegistryState<Shape>>
