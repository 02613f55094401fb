import type { Select } from './maps.js'
import type { Amend, AnyState, Fact, MakeState } from './state.js'

/** The step after each step. It counts to 15 once, and then goes round from 16 to 39. */
// prettier-ignore
export type NextStep = [
  1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20,
  21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 16,
]

/** The steps at which the maps are flattened. */
export type FlatStep = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 | 10 | 11 | 12 | 13 | 14 | 15 | 39

/** Where a chain starts counting when its map may be large already. */
export type BatchStep = 16

/** The step that a chain is at. */
export type StepOf<Current extends AnyState> = 'steps' extends keyof Current['facts']
  ? Fact<Current, 'steps'>
  : BatchStep

/**
 * The accumulator. A step only intersects a small map onto a large one, which is nearly free, but the compiler
 * lists an intersection's members in time that grows with its length. Flattening costs a pass over every service.
 * So the maps are flattened at every 24th step; and at each of the first 16, so that small registries read well.
 */
export type Tidy<Services, Scoped, Facts, Step> = Step extends FlatStep
  ? MakeState<Select<Services>, Select<Scoped>, Amend<Facts, { steps: NextStep[Step] }>>
  : MakeState<Services, Scoped, Amend<Facts, { steps: NextStep[Step & number] }>>
