import type { Optionals } from './contribution.js'
import type { Among, IfSome, Keys, Spelt, Whole } from './maps.js'
import type { Reserved } from './properties.js'
import type { AnyState, Beyond, Fact, State, Unreturned, Visible } from './state.js'

// The compiler's error for a missing property has no room for a reason, but it prints the type's first argument.

/** The reasons that need no look at the services, or `never`. */
export type Hints<Facts, Scoped> = Keys<Scoped> | Among<Keys<Facts>, 'unreturned' | 'beyond'> extends never
  ? never
  : Spelt<
      | Unreturned<State<{}, {}, Facts>>
      | IfSome<Keys<Beyond<State<{}, Scoped, Facts>>>, 'scoped services are hidden outside a scope'>
    >

/** The reason for each member of a map that is optional, or whose name is a member of containers. */
export type MemberHintsIn<Map> =
  Whole<Map> extends unknown
    ? `${Optionals<Map> & string} is optional: read it from optional(c)` | ReservedHints<Among<Keys<Map>, Reserved>>
    : never

/** The reason for each of some reserved names. */
export type ReservedHints<Names> = Names extends string ? `${Names} is a reserved name: use get('${Names}')` : never

/** Those of a state. A step that adds such a member makes a new base, so a long chain looks through few maps. */
export type MemberHints<Current extends AnyState, Base = Fact<Current, 'base'>> = [Base] extends [never]
  ? MemberHintsIn<Visible<Current>>
  : MemberHintsIn<Base>
