import type { SourceOf } from '../state/links.js'
import type { Entry, FromEntries, Keys, ValueAt } from '../state/maps.js'
import type { AsNames, Properties } from '../state/properties.js'
import type { AnyState, Fact, InScope, NamesIn, Receiver, StateOf, This } from '../state/state.js'
import type { Resolver, ScopedViewFacts, ViewState } from './lookup.js'
import type { ContentOf, KindAt, KindOf } from './markers.js'
import type { DisposeOptions } from './options.js'

/** A key that nothing has, for a program whose `lib` lacks `Symbol.asyncDispose`. */
declare const unsupported: unique symbol

/** `Symbol.asyncDispose`. Linters know the method only if it is declared under a computed name, and not by a mapped type. */
declare const asyncDispose: SymbolConstructor extends { readonly asyncDispose: infer Key extends symbol }
  ? Key
  : typeof unsupported

/** `await using` support. */
export interface AsyncDisposal {
  /** Calls `dispose()`. */
  [asyncDispose](): Promise<void>
}

/** The services that a scope may override, by path: those that take no arguments. */
export type Overridable<Map, Prefix extends string = '', Names = Keys<Map>> = Names extends string
  ? KindAt<Map, Names> extends 'plain'
    ? Entry<`${Prefix}${Names}`, ValueAt<Map, Names>>
    : KindOf<ValueAt<Map, Names>> extends 'namespace'
      ? Overridable<ContentOf<ValueAt<Map, Names>>, `${Prefix}${Names}.`>
      : never
  : never

/** The argument of `createScope`: the declared values, and any overrides. */
export type ScopeValues<
  Current extends AnyState,
  Due,
  Services = InScope<Current>,
  Overrides = FromEntries<Overridable<Services>>,
> = LinkedValues<Services, Overrides, SourceOf<Current>, AsNames<Due>, AsNames<Keys<Overrides>>>

/** Those, linked to their declarations. */
export type LinkedValues<Services, Overrides, Source, Due extends keyof Source, Others extends keyof Source> = [
  Source,
] extends [Source]
  ? { [Name in Due]: ValueAt<Services, Name> } & { [Name in Others]?: ValueAt<Overrides, Name> }
  : never

/** The parameters of a container's `createScope`. */
export type ScopeArgs<Current extends AnyState> =
  Fact<Current, 'values'> extends never
    ? [values?: ScopeValues<Current, never>]
    : [values: ScopeValues<Current, Fact<Current, 'values'> & NamesIn<Current>>]

/** What a scope has besides its services. */
export interface ScopeMembers {
  /** Opens a nested scope. It inherits these values, takes others over them, and has its own instances. */
  createScope<Self, Seen extends AnyState>(
    this: This<Self, Seen>,
    values?: NoInfer<ScopeValues<Receiver<Self, Seen>, never>>,
  ): AsScope<Receiver<Self, Seen>>

  /** Closes the nested scopes, then what this scope built, within a `timeout` for each step or a `signal` for the whole. */
  dispose(options: DisposeOptions): Promise<void>
  /** Closes the nested scopes, then what this scope built, dependents first. */
  dispose(): Promise<void>
}

/**
 * One unit of work, such as a request: the container's services, plus scoped ones. The second parameter is
 * internal. {@link ScopeOf} gives this type for a container. The services come first, so that its hover shows them.
 */
export type Scope<Services = {}, Facts = {}> = Properties<ViewState<Services, Facts>, Services> &
  Resolver<Services, Facts> &
  ScopeMembers &
  AsyncDisposal

/** The scope for a state. */
export type AsScope<Current extends AnyState> = Current extends unknown
  ? Scope<InScope<Current>, ScopedViewFacts<Current>>
  : never

/**
 * The type of a container's scopes.
 *
 * @example
 * ```ts
 * function handle(scope: ScopeOf<typeof app>) {}
 * ```
 */
export type ScopeOf<Holder> = AsScope<StateOf<Holder>>
