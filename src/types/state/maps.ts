/**
 * Keeps a conditional type from going through a union member by member. The usual `[Type] extends [...]` makes the
 * compiler copy all that is inside `Type` twice, and so does any tuple around an alias.
 */
export type Whole<Type> = NoInfer<Type>

/** `keyof`, remembered. The compiler lists a map's keys anew at each `keyof`, but caches a conditional type. */
export type Keys<Map> = Whole<Map> extends unknown ? keyof Map : never

/** A member's type, or `never`. `Map[Name & keyof Map]` would visit every key. */
export type ValueAt<Map, Name> = Name extends Keys<Map> ? Map[Name] : never

/** `ValueAt` for a map of a few keys, where it is the cheaper way. */
export type FactIn<Map, Name> = Map[Name & Keys<Map>]

/** One member of a map. */
export interface Entry<Name, Value> {
  /** Its key. */
  name: Name
  /** Its type. */
  value: Value
}

/** Written out directly around an alias, `Entry<...>` is evaluated late and keeps all that led to it. */
export type MakeEntry<Name, Value> = Whole<Name> extends unknown ? Entry<Name, Value> : never

/** The chosen members of a map, as a union. */
export type EntriesOf<Map, Names> = Names extends Keys<Map> ? Entry<Names, Map[Names]> : never

/** `EntriesOf` for names that are known to be the map's, at half the cost. */
export type KnownEntries<Map, Names extends keyof Map> = Names extends unknown ? Entry<Names, Map[Names]> : never

/** The same map without an `as` clause, which the compiler would evaluate for every key at each `keyof`. */
export type Listed<Map, Names extends keyof Map = keyof Map> =
  Whole<Map> extends unknown ? { [Name in Names]: Map[Name] } : never

/**
 * A map from its members. The result of a conditional type has no alias, so hovers and errors show the members; and
 * the `infer` keeps TypeScript 5.4 from unrolling a recursive argument while it checks these declarations.
 */
export type FromEntries<Entries> = [Entries] extends [never]
  ? {}
  : [Entries] extends [infer All extends Entry<PropertyKey, unknown>]
    ? Listed<{ [Each in All as Each['name']]: Each['value'] }>
    : never

/**
 * Like `Pick`, but it reads each member now. A lazy copy would refer to the map before it, and a few dozen of those
 * in a row end in "excessively deep".
 */
export type Select<Map, Names> = FromEntries<EntriesOf<Map, Names>>

/** `Select` for all the members but some. */
export type SelectBut<Map, Names> = FromEntries<KnownEntries<Map, Exclude<Keys<Map>, Names>>>

/** `Select` for all the members. */
export type Flattened<Map> = FromEntries<KnownEntries<Map, Keys<Map>>>

/** Those of a few names that a map has. */
export type Shared<Map, Names> = Names extends Keys<Map> ? Names : never

/** The names that two unions have in common, remembered. */
export type Among<Names, Wanted> = Whole<Names> extends unknown ? Names & Wanted : never

/** A map without some names. It is the same type when it has none of them, which is the usual and cheap case. */
export type Without<Map, Names> = [Names] extends [never]
  ? Map
  : Shared<Map, Names> extends never
    ? Map
    : SelectBut<Map, Names>

/**
 * An interface's members as one plain object type. To look into an intersection, the compiler lists every service once
 * for each part of it, and does it all twice if a part is an interface.
 */
export type Flat<Members> = Whole<Members> extends unknown ? { [Name in keyof Members]: Members[Name] } : never

/** A map with one member. */
export type Single<Name extends PropertyKey, Value> = Whole<Name> extends unknown ? { [Key in Name]: Value } : never

/** `Then` if the union has any member, else `Otherwise`. */
export type IfSome<Union, Then, Otherwise = never> = [Union] extends [never] ? Otherwise : Then

/** A parameter type: `Valid`, or the sentence that the compiler then quotes in its error. */
export type Checked<Problem, Valid> = [Problem] extends [never] ? Valid : Spelt<Problem>

/** The same for a parameter that takes a name. */
export type CheckedString<Problem, Valid> = [Problem] extends [never] ? Valid : Refusal<Problem>

/** A sentence in the place of a name. Without the brackets, an editor would offer it as a completion. */
export type Refusal<Problem> = [Problem] extends [never] ? never : [Spelt<Problem>]

/** The same strings. A union that has a name is printed by that name, and this one has none. */
export type Spelt<Strings> = Whole<Strings> extends unknown ? `${Strings & string}` : never

/** Whether a type is a union. */
export type IsUnion<Type, All = Type> = Type extends unknown ? ([All] extends [Type] ? false : true) : never

/** Every value. Unlike `unknown`, it does not swallow the other members of a union. */
export type Anything = {} | null | undefined

/**
 * Whether an option was left out, which leaves its type parameter at `All | undefined`. Without `strictNullChecks`
 * that is just `All`.
 */
export type IsUnset<Option, All> = undefined extends 0
  ? [All] extends [Option]
    ? true
    : [Option] extends [undefined]
      ? true
      : false
  : undefined extends Option
    ? true
    : false

/**
 * A parameter of type `Actual`, whose type arguments are inferred as if it were `Shape`. Inferring through every
 * branch of a large conditional type is slow, above all for a builder, where each method is a new signature.
 */
export type InferredAs<Shape, Actual> = BoxKey<Actual> extends infer Key extends string ? Box<Actual>[Key] : Shape

/** Hides a type from inference, which sees only the index signature. `NoInfer` would stay around it in hovers. */
export interface Box<Type> {
  /** What the compiler sees until the key is known. */
  [key: string]: unknown
  /** The type. */
  value: Type
}

/** The key that opens a `Box`, once `Gate` is known. */
export type BoxKey<Gate> = Whole<Gate> extends unknown ? 'value' : never

/**
 * Whether a type is `any`. The usual `0 extends 1 & Type` would not do: an expression with an error has a special
 * `any` that takes over every conditional type which tests it bare, and completions and later checks would go.
 */
export type IsAny<Type> = [Type] extends [never]
  ? false
  : [Type] extends [{ readonly 'only any has this': true }]
    ? true
    : false

/** Whether a type is that special `any`. */
export type IsError<Type> = IsAny<Type extends 0 ? 1 : 1>

/** The result of a call that has failed to compile. Only `any` keeps one mistake from causing more errors. */
// oxlint-disable-next-line typescript/no-explicit-any
export type AfterError = any

/** Any function, whatever it takes. */
export type AnyFunction = (...args: never) => unknown
