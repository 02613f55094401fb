import type { ServicePoint } from '../api/pipeline.js'
import type { BoxKey, IfSome } from '../state/maps.js'
import type { AnyState, Receiver } from '../state/state.js'
import type { HomeOf, ModelFor, NewService, ResolverFor } from './factory.js'
import type { ExistingFor, Expected, ExpectedArgs } from './replacement.js'

// In `register('orders', construct(...))` the compiler checks the inner call first, against the type of the outer
// parameter, with `never` for each outer type parameter that it has yet to infer. The usual rules make nonsense of that.
// So each signature tests for that moment, and then gives a factory's type that depends only on the name and the model.

/** The `c` of a factory that has not been read. `Chosen` is `never` if the options name no model. */
export type EarlyContext<Current extends AnyState, Name extends string, Chosen> = ResolverFor<
  HomeOf<Current, Name>,
  ModelFor<Current, Name, IfSome<Chosen, Chosen, undefined>, ExistingFor<Current, Name>>
>

/** What it has to give. */
export type EarlyService<Current extends AnyState, Name extends string, Replaces = ExistingFor<Current, Name>> = [
  Replaces,
] extends ['new']
  ? NewService<Current, unknown>
  : Expected<Replaces>

/** Its arguments. */
export type EarlyArgs<Replaces> = [Replaces] extends ['new'] ? never[] : ExpectedArgs<Replaces>

/** The factory of `register`, and of a builder's method. */
export type EarlyFactory<Current extends AnyState, Name extends string, Chosen> = (
  c: EarlyContext<Current, Name, Chosen>,
  point: ServicePoint,
  ...args: EarlyArgs<ExistingFor<Current, Name>>
) => EarlyService<Current, Name>

/** The factory of `registerAsync`. */
export type EarlyAsyncFactory<Current extends AnyState, Name extends string> = (
  c: EarlyContext<Current, Name, 'singleton'>,
  point: ServicePoint,
) => EarlyService<Current, Name> | Promise<EarlyService<Current, Name>>

/**
 * Always `never`, so it adds nothing to the parameter of `define`. But for a call inside a table the compiler looks at
 * that parameter's constraint, and finds these entries. They are written out, so that an ordinary entry pays nothing.
 */
export type EarlyTable<Self, Seen extends AnyState, Names extends PropertyKey, Chosen> =
  BoxKey<Names> extends 0
    ? {
        [Name in NoInfer<Names>]: (
          c: EarlyContext<Receiver<Self, Seen>, Name & string, Chosen>,
        ) => EarlyService<Receiver<Self, Seen>, Name & string>
      }
    : never
