import type { AfterBlock, Synchronous } from '../state/blocks.js'
import type { IsUnset } from '../state/maps.js'
import type { AnyState, Fact, Receiver, This, WithFacts } from '../state/state.js'
import type { As } from './definers.js'
import type { Defaults, Model } from './options.js'

/** The state inside a `use` block. */
export type Using<Current extends AnyState, Chosen, Merges> = WithFacts<
  Current,
  { model: IsUnset<Chosen, Model> extends true ? (Merges extends true ? Fact<Current, 'model'> : never) : Chosen }
>

/** The state after a `use` block. */
export type Used<Current extends AnyState, Inside extends AnyState, Block> = WithFacts<
  AfterBlock<Inside, Block>,
  { model: Fact<Current, 'model'> }
>

/** `use` and `useOnly`. `Merges` says whether the defaults from further out stay in force. */
export interface Use<Face, Merges> {
  /** Sets default options for the block only, and returns the container or builder. */
  <
    Self,
    Seen extends AnyState,
    Chosen extends Model | undefined,
    Block extends (inside: As<Face, Using<Current, Chosen, Merges>>) => unknown,
    Current extends AnyState = Receiver<Self, Seen>,
  >(
    this: This<Self, Seen>,
    options: Defaults<Chosen>,
    block: Synchronous<Block>,
  ): As<Face, Used<Current, Using<Current, Chosen, Merges>, Block>>
  /** Sets default options from here on, and returns the previous ones. Types cannot follow a `scoped` or `multiton` model. */
  (options: Defaults): Defaults
}
