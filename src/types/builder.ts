import type { AsContainer } from './container.js'
import type { Definers } from './definers.js'
import type { FactoryFor, Known, NameProblem, OptionsFor, Uninferred } from './factory.js'
import type { DefiningMember, Except, Probed } from './lookup.js'
import type { Effective, Model } from './options.js'
import type { Registered } from './registration.js'
import type { AnyState, Fact, NamesIn, State, StateOf, Visible, Wired } from './state.js'

/** A builder's method for one name. */
export interface Define<Name extends string> {
  /** Registers the service of this name, as `register` would. */
  <
    Current extends AnyState,
    Args extends unknown[],
    Chosen extends Model | undefined,
    Init extends string | undefined,
    Service = Uninferred,
  >(
    this: Wired<Current>,
    factory: [NameProblem<Current, Name>] extends [never]
      ? FactoryFor<Current, Name, Effective<Current, Chosen>, Service, Args, Init>
      : NameProblem<Current, Name>,
    options?: OptionsFor<Current, Chosen, Service, Args, Init>,
  ): AsBuilder<Registered<Current, Name, Effective<Current, Chosen>, Known<Service>, Args>>
}

/** What a builder has besides its names. */
export interface BuilderMembers extends Definers<'builder'> {
  /** The container that it defines services in. */
  readonly container: AsContainer<StateOf<this>>
}

/** One method for each name. It depends on the names alone, so a chain over declared names makes it once. */
export type Methods<Names> = { readonly [Name in Names & string]: Define<Name> }

/**
 * Defines services by method name: `b.calc(...)` is `register('calc', ...)`. It has a method for each declared or
 * registered name. Parameters after the second are internal.
 */
export type Builder<Services = {}, Scoped = {}, Facts = {}> = BuilderMembers &
  Wired<State<Services, Scoped, Facts>, Visible<State<Services, Scoped, Facts>>, Scoped> &
  Methods<
    Except<
      NamesIn<State<Services, Scoped, Facts>> | Fact<State<Services, Scoped, Facts>, 'declared'>,
      Probed | DefiningMember | 'container'
    >
  >

/** The builder for a state. */
export type AsBuilder<Current extends AnyState> = [Current] extends [unknown]
  ? Builder<Current['services'], Current['scoped'], Current['facts']>
  : never
