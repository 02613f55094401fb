import type { ServiceOf } from '../api/markers.js'
import type { Deeds, ListedIn, PartOf } from '../api/module.js'
import type { AnyFunction, Anything, Keys, Spelt, ValueAt } from '../state/maps.js'
import type { Lacking, Merge } from '../state/merge.js'
import type { AnyState, Fact, InScope } from '../state/state.js'

// Inside an annotated module, the state has the annotation. That guides its factories, and gives a short error at its end.

/** All that an annotation says the module registers. */
export type Promised<Shape> = Merge<Merge<PartOf<Shape, 'provides'>, PartOf<Shape, 'async'>>, PartOf<Shape, 'scoped'>>

/** Those of a container: the module's own, or what its annotation has for one of its namespaces. */
export type PromisedIn<Current extends AnyState> =
  'annotation' extends Keys<Current['facts']> ? Promised<Fact<Current, 'annotation'>> : Fact<Current, 'promised'>

/** How the names in a container differ from its module's annotation, or `never`. */
export type AnnotationProblem<Current extends AnyState, Shape = Fact<Current, 'annotation'>> = [Shape] extends [never]
  ? never
  : Spelt<
      | `${Lacking<InScope<Current>, Promised<Shape>>} is not registered`
      | Unlisted<Exclude<Deeds<Current>, ListedIn<Shape>>>
    >

/** What to say of something that a module did and its annotation does not list. */
export type Unlisted<Deed> = Deed extends `${infer Name} is ${infer What}`
  ? What extends keyof Parts
    ? `list ${Name} under ${Parts[What]}`
    : Deed
  : never

/** Where an annotation lists each kind of deed. */
export interface Parts {
  /** A plain service. */
  unscoped: 'provides'
  /** One that the module replaces. */
  'registered by the module': 'provides'
  /** One from `registerAsync`. */
  async: 'async'
  /** One with a scoped model. */
  scoped: 'scoped'
  /** One from `declareScope`. */
  'a scope value': 'scopeValues'
}

/** A type that gives functions their parameters. It says nothing of booleans, or `true` would not widen. */
export type Guide<Service> = boolean extends Service
  ? unknown
  : Service extends AnyFunction
    ? Service
    : Service extends Promise<infer Settled>
      ? Promise<Guide<Settled>>
      : { [Name in keyof Service]: Guide<Service[Name]> }

/** What a new service is taken to be until its factory has been read. It refuses nothing: the module's end does. */
export type GuideFor<Current extends AnyState, Name> = [PromisedIn<Current>] extends [never]
  ? unknown
  : Name extends Keys<PromisedIn<Current>>
    ? Guide<ServiceOf<ValueAt<PromisedIn<Current>, Name>>> | Anything
    : unknown
