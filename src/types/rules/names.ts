import type { KindOf } from '../api/markers.js'
import type { IfSome, Keys, Spelt } from '../state/maps.js'
import type { Lacking } from '../state/merge.js'
import type { AnyState, BuiltInNames, Fact, InScope, MemberOf, NamesIn, OwnIn } from '../state/state.js'
import type { PromisedIn } from './annotation.js'

// What an editor offers for a parameter that also takes a name which is not there.

/** Any string. Unlike `string`, it does not swallow the names beside it. */
export type Suggesting<Names> = Spelt<Names> | (string & {})

/** The paths of all services and namespaces. */
export type AllPaths<Current extends AnyState> = NamesIn<Current> | Lacking<{}, InScope<Current>>

/** The names that a container has itself, apart from scope values. */
export type OwnServices<Current extends AnyState> = Exclude<NamesIn<Current> & OwnIn<Current>, Fact<Current, 'values'>>

/** Those of them that are namespaces. */
export type OwnNamespaces<Current extends AnyState, Names = OwnServices<Current>> = Names extends unknown
  ? KindOf<MemberOf<Current, Names>> extends 'namespace'
    ? Names
    : never
  : never

/** The names that `declare` or a module's annotation has announced. */
export type Announced<Current extends AnyState, Promised = PromisedIn<Current>> = [Promised] extends [never]
  ? Fact<Current, 'declared'>
  : Fact<Current, 'declared'> | Keys<Promised>

/** Those that nothing has yet. */
export type Vacant<Current extends AnyState> = Exclude<Announced<Current>, NamesIn<Current>>

/** The names to register, and the names and paths to replace. Built-in services wait until an interface is finished. */
export type Registrable<Current extends AnyState> =
  | Vacant<Current>
  | Exclude<OwnServices<Current>, OwnNamespaces<Current> | IfSome<Fact<Current, 'missing'>, BuiltInNames<Current>>>
  | Exclude<Extract<AllPaths<Current>, `${OwnNamespaces<Current> & string}.${string}`>, Fact<Current, 'missing'>>
