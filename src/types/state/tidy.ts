import type { FactIn, Flattened, Keys, SelectBut, Single, Whole } from './maps.js'
import type { MarkedOffered } from './properties.js'
import type { Amend, MakeState } from './state.js'

/** The step after each step. It counts to 15 once, and then goes round from 16 to 47. */
// prettier-ignore
export type NextStep = [
  1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20,
  21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40,
  41, 42, 43, 44, 45, 46, 47, 16,
]

/** The steps of a small registry. */
export type EarlyStep = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 | 10 | 11 | 12 | 13 | 14 | 15

/** The step that a chain is at. A map that was written by hand may be large already. */
export type StepOf<Facts> = 'steps' extends Keys<Facts> ? Facts['steps' & keyof Facts] : 16

/** The two facts that `Properties` reads, evaluated now. */
export type BaseFacts<Base, Fresh> = Whole<Base> extends unknown ? { base: Base; fresh: Fresh } : never

/** The facts that a step leaves alone. They are the same type at each step, which spares amending them. */
export type Lasting<Facts> = SelectBut<Facts, 'steps' | 'base' | 'fresh'>

/** The facts for a map that becomes the base. */
export type Rebased<Services> = BaseFacts<Services, MarkedOffered<Services>>

/**
 * The facts for a map that has gained the properties `Gained`, and changed or lost the names `Stale`. Those
 * include new reserved names, which the hints on `c` look for in the base. A base shows in errors, so a
 * module's first two steps do without.
 */
export type Extended<Facts, Services, Gained, Stale> =
  FactIn<Facts, 'base'> extends never
    ? StepOf<Facts> extends 16 | 17
      ? {}
      : Rebased<Services>
    : [Stale] extends [never]
      ? BaseFacts<FactIn<Facts, 'base'>, FactIn<Facts, 'fresh'> | Gained>
      : Rebased<Services>

/**
 * The accumulator. A step only intersects a small map onto a large one, which is nearly free, but the compiler
 * lists an intersection's members in time that grows with its length. Flattening costs a pass over every service.
 * So the maps are flattened at every 32nd step; and at each of the first 16, so that small registries read well.
 */
export type Tidy<Services, Scoped, Facts, Gained, Stale = never, Step = StepOf<Facts>> = Step extends EarlyStep
  ? MakeState<Flattened<Services>, Flattened<Scoped>, Amend<Facts, { steps: NextStep[Step] }>>
  : Step extends 47
    ? MakeState<
        Flattened<Services>,
        Flattened<Scoped>,
        Lasting<Facts> & Single<'steps', 16> & Rebased<Flattened<Services>>
      >
    : MakeState<
        Services,
        Scoped,
        Lasting<Facts> & Single<'steps', NextStep[Step & number]> & Extended<Facts, Services, Gained, Stale>
      >
