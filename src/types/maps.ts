/** One member of a map. */
export interface Entry<Name, Value> {
  /** Its key. */
  name: Name
  /** Its type. */
  value: Value
}

/** The chosen members of a map, as a union. */
export type EntriesOf<Map, Names> = Names extends keyof Map ? Entry<Names, Map[Names]> : never

/**
 * A map from its members. The result of a conditional type has no alias, so hovers and errors show the members; and
 * the `infer` keeps TypeScript 5.4 from unrolling a recursive argument while it checks these declarations.
 */
export type FromEntries<Entries> = [Entries] extends [infer Known extends Entry<PropertyKey, unknown>]
  ? { [Each in Known as Each['name']]: Each['value'] }
  : never

/**
 * Like `Pick`, but it reads each member now. A lazy copy would refer to the map before it, and a few dozen of those
 * in a row end in "excessively deep".
 */
export type Select<Map, Names = keyof Map> = FromEntries<EntriesOf<Map, Names>>

/** A map without some names. It is the same type when it has none of them, which is the usual and cheap case. */
export type Without<Map, Names> = [keyof Map & Names] extends [never] ? Map : Select<Map, Exclude<keyof Map, Names>>

/** A map with one member. */
export type Single<Name extends PropertyKey, Value> = [Name] extends [unknown] ? { [Key in Name]: Value } : never

/** Both maps, without an empty one to clutter hovers. */
export type Both<Left, Right> = [keyof Right] extends [never]
  ? Left
  : [keyof Left] extends [never]
    ? Right
    : Left & Right

/** `Then` if the union has any member, else `Otherwise`. */
export type IfSome<Union, Then, Otherwise = never> = [Union] extends [never] ? Otherwise : Then

/** A parameter type: `Valid`, or the sentence that the compiler then quotes in its error. */
export type Checked<Problem, Valid> = [Problem] extends [never] ? Valid : Problem

/** Whether a type is `any`. */
export type IsAny<Type> = 0 extends 1 & Type ? true : false

/** The result of a call that has failed to compile. Only `any` keeps one mistake from causing more errors. */
// oxlint-disable-next-line typescript/no-explicit-any
export type AfterError = any

/** Any function, whatever it takes. */
export type AnyFunction = (...args: never) => unknown
