import type { EarlyFactory } from '../rules/early.js'
import type { FactoryFor, FactoryShape } from '../rules/factory.js'
import type { OptionsAs, OptionsFor, OptionsShape } from '../rules/options.js'
import type { NameProblem } from '../rules/replacement.js'
import type { SourceOf } from '../state/links.js'
import type { Anything, Checked, FactIn, Flat, InferredAs } from '../state/maps.js'
import type { AsNames, DefiningMember, Probed } from '../state/properties.js'
import type { AnyState, NamesIn, Receiver, State, This, Visible, Wired } from '../state/state.js'
import type { Settled } from './container.js'
import type { Declaring, Definers } from './definers.js'
import type { Uninferred } from './markers.js'
import type { Model } from './options.js'
import type { AfterFactory, DueFactory, IsDue, RegisteredFactory, Registering } from './register.js'

/** The factory of a builder's method. A name that is due skips the check of names, which is a tenth of the work. */
export type NamedFactory<Current extends AnyState, Name extends string, Chosen, Service, Args extends unknown[], Init> =
  Name extends NamesIn<Current>
    ? IsDue<Current, Name, Chosen> extends true
      ? DueFactory<Current, Name>
      : Checked<NameProblem<Current, Name>, FactoryFor<Current, Name, Chosen, Service, Args, Init>>
    : RegisteredFactory<Current, Name, Chosen, Service, Args, Init>

// Each is a new signature, so its types wait behind a test until the state is known. The signature has no TSDoc, which
// would hide the service's own in a hover. The bound on `Self` spares the compiler a search of the result for it.
/** A builder's method for one name. */
export type Define<Name extends string> = <
  Self extends Anything,
  Seen extends AnyState,
  Args extends unknown[],
  Chosen extends Model | undefined,
  Init extends string | undefined,
  Service = Uninferred,
  const Given = unknown,
>(
  this: This<Self, Seen>,
  factory: InferredAs<
    FactoryShape<Args, Service>,
    Seen extends unknown
      ? [Args] extends [never]
        ? EarlyFactory<Receiver<Self, Seen>, Name, Chosen>
        : NamedFactory<Receiver<Self, Seen>, Name, Chosen, Service, Args, Init>
      : never
  >,
  options?: OptionsAs<
    OptionsShape<Chosen, Init, Given>,
    OptionsFor<Receiver<Self, Seen>, Name, Chosen, Service, Args, Given>
  >,
) => Seen extends unknown ? AsBuilder<AfterFactory<Receiver<Self, Seen>, Name, Chosen, Service, Args>> : never

/** What a builder has besides its names. */
export interface BuilderMembers<Current extends AnyState>
  extends Definers<'builder'>, Registering<'builder', Current>, Declaring<'builder', Current> {
  /** The container that it defines services in. It is never typed as pending, or no helper could take this builder. */
  readonly container: Settled<Current>
}

/** One method for each name, linked to the declarations in `Source`. */
export type LinkedMethods<Source, Names extends keyof Source> = [Source] extends [Source]
  ? { readonly [Name in Names]: Define<Name & string> }
  : never

/** `Exclude`, which visits every name, runs only when there is something to exclude. */
export type Except<Names, Unwanted> = Extract<Unwanted, Names> extends never ? Names : Exclude<Names, Unwanted>

/** A builder's methods. They depend on the names and declarations alone, so a chain over declared names makes them once. */
export type BuilderMethods<Source extends Record<PropertyKey, unknown>, Names> = symbol extends Names
  ? // oxlint-disable-next-line typescript/no-explicit-any -- the map is `any`, and every builder must fit it
    Record<string, any>
  : LinkedMethods<Source, AsNames<Except<Names, NoMethod>>>

/** The names that a builder has no method for. */
export type NoMethod = Probed | DefiningMember | 'container'

/**
 * Defines services by method name: `b.calc(...)` is `register('calc', ...)`. It has a method for each declared or
 * registered name. Parameters after the second are internal.
 */
export type Builder<Services = {}, Scoped = {}, Facts = {}> = Wired<
  State<Services, Scoped, Facts>,
  Visible<State<Services, Scoped, Facts>>,
  Scoped
> &
  Flat<BuilderMembers<State<Services, Scoped, Facts>>> &
  BuilderMethods<
    SourceOf<State<Services, Scoped, Facts>>,
    NamesIn<State<Services, Scoped, Facts>> | FactIn<Facts, 'declared'>
  >

/** The builder for a state. */
export type AsBuilder<Current extends AnyState> = Current extends unknown
  ? Builder<Current['services'], Current['scoped'], Current['facts']>
  : never
