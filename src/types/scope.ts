import type { Resolver } from './lookup.js'
import type { Entry, FromEntries } from './maps.js'
import type { ContentOf, KindOf, NeedingArgs } from './markers.js'
import type { AnyState, Fact, HiddenIn, InScope, NamesIn, OwnIn, StateOf, Wired } from './state.js'

/** `await using` support, where the program's `lib` knows the symbol. */
export type AsyncDisposal = SymbolConstructor extends { readonly asyncDispose: infer Key extends symbol }
  ? { [Member in Key]: () => Promise<void> }
  : {}

/** The services that a scope may override, by path: those that take no arguments. */
export type Overridable<Map, Prefix extends string = '', Names = keyof Map> = Names extends keyof Map & string
  ? KindOf<Map[Names]> extends 'plain'
    ? Entry<`${Prefix}${Names}`, Map[Names]>
    : KindOf<Map[Names]> extends 'namespace'
      ? Overridable<ContentOf<Map[Names]>, `${Prefix}${Names}.`>
      : never
  : never

/** The argument of `createScope`: the declared values, and any overrides. */
export type ScopeValues<Services, Due> = { [Name in Due & keyof Services]: Services[Name] } & Partial<
  FromEntries<Overridable<Services>>
>

/** The parameters of a container's `createScope`. */
export type ScopeArgs<Current extends AnyState> = [Fact<Current, 'values'>] extends [never]
  ? [values?: ScopeValues<InScope<Current>, never>]
  : [values: ScopeValues<InScope<Current>, Fact<Current, 'values'> & NamesIn<Current>>]

/** What a scope has besides its services. */
export interface ScopeMembers {
  /** Opens a nested scope. It inherits these values, takes others over them, and has its own instances. */
  createScope<Current extends AnyState>(
    this: Wired<Current>,
    values?: NoInfer<ScopeValues<Current['services'], never>>,
  ): AsScope<Current>

  /** Closes the nested scopes, then what this scope built, dependents first. */
  dispose(): Promise<void>
}

/**
 * One unit of work, such as a request: the container's services, plus scoped ones. Parameters after the first are
 * internal. {@link ScopeOf} gives this type for a container.
 */
export type Scope<Services = {}, Hidden = NeedingArgs<Services>, Own = string> = Resolver<Services, Hidden, Own> &
  ScopeMembers &
  AsyncDisposal

/** The scope for a state. */
export type AsScope<Current extends AnyState> = [Current] extends [unknown]
  ? Scope<InScope<Current>, HiddenIn<Current>, OwnIn<Current>>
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
