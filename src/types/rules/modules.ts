import type { AsContainer } from '../api/container.js'
import type { EachOf } from '../api/markers.js'
import type { ModelOf } from '../api/options.js'
import type { Forgetful } from '../state/blocks.js'
import type { Absorb, Contribution, Expecting, Optionals, ShadowedBy } from '../state/contribution.js'
import type { Joined } from '../state/join.js'
import type { AnyFunction, Checked, IfSome, IsAny, Keys, Refusal, Shared, ValueAt, Without } from '../state/maps.js'
import type { Lacking, Mismatch, Mismatches } from '../state/merge.js'
import type { GroupMember } from '../state/registration.js'
import type { AnyState, Empty, Fact, InScope, StateOf, Visible } from '../state/state.js'

/** The member at a dotted path, or `'nothing'`. */
export type Dig<Holder, Path> = Path extends ''
  ? Holder
  : Path extends `${infer Head}.${infer Rest}`
    ? Dig<Dig<Holder, Head>, Rest>
    : Path extends keyof Holder
      ? Holder[Path]
      : 'nothing'

/** The function that `require` will call, or `'nothing'`. */
export type ModuleIn<Holder, Method> = Method extends keyof Holder
  ? Holder[Method]
  : Method extends 'registerServices'
    ? Holder
    : 'nothing'

/** What `require` accepts for a target: the path if it exists, else the members where it stops. */
export type TargetIn<
  Holder,
  Path extends string,
  Prefix extends string = '',
> = Path extends `${infer Head}.${infer Rest}`
  ? Head extends keyof Holder
    ? TargetIn<Holder[Head], Rest, `${Prefix}${Head}.`>
    : `${Prefix}${keyof Holder & string}`
  : Path extends keyof Holder | ''
    ? `${Prefix}${Path}`
    : `${Prefix}${keyof Holder & string}`

/** The state that a function's parameter asks for. */
export type NeedsOf<Module, Otherwise extends AnyState = Empty> = Module extends (container: infer Parameter) => unknown
  ? StateOf<Parameter, Otherwise>
  : Otherwise

/** The state that a function returns. */
export type ResultOf<Module, Otherwise extends AnyState> = Module extends (...args: never) => infer Result
  ? StateOf<Awaited<Result>, Otherwise>
  : Otherwise

/** The scoped additions that would replace a service which singletons may depend on. */
export type TurnedScoped<Current extends AnyState, Added extends AnyState, Own> =
  Keys<Added['scoped']> extends never
    ? never
    : Exclude<
        Lacking<{}, Added['scoped']>,
        Lacking<Own, Added['scoped']> | Fact<Added, 'values'> | (Keys<Added['scoped']> & Fact<Current, 'missing'>)
      >

/** The plain needs that the container has only in a scope. */
export type OnlyScoped<Current extends AnyState, Needs extends AnyState> =
  Keys<Current['scoped']> extends never
    ? never
    : Exclude<Lacking<Visible<Current>, Visible<Needs>>, Lacking<InScope<Current>, InScope<Needs>>>

/** The groups that a module adds scoped members to, although singletons may read them. */
export type UnscopedGroups<
  Current extends AnyState,
  Added,
  Names = Shared<Current['services'], Keys<Added>>,
> = Names extends string ? IfSome<EachOf<ValueAt<Current['services'], Names>>, Names> : never

/** What a module would add to a group, and is not of the group's type. */
export type Strangers<Current extends AnyState, Added, Names = Keys<Added>> =
  'each' extends Keys<Current['facts']>
    ? Names extends string
      ? Mismatch<Names, ValueAt<Added, Names>, GroupMember<Current>>
      : never
    : never

/** The optional needs that the container has only in a scope. */
export type ScopedOptionals<Current extends AnyState, Needs> = Exclude<
  Shared<Current['scoped'], Optionals<Needs>>,
  Keys<Visible<Current>>
>

/** Why a module does not fit a container, or `never`. */
export type FitProblem<
  Current extends AnyState,
  Needs extends AnyState,
  Added extends AnyState,
  Shadowed = ShadowedBy<Current, Added>,
> =
  | `the module needs a service that is not registered: ${Lacking<InScope<Current>, InScope<Needs>>}`
  | `the module must list this scoped service in its second map: ${OnlyScoped<Current, Needs> | (ScopedOptionals<Current, Visible<Needs>> & string)}`
  | `the module needs another type for: ${Mismatches<Visible<Current>, Visible<Needs>> | Mismatches<InScope<Current>, Needs['scoped']>}`
  | `the module adds a member of another type to this group: ${Strangers<Current, InScope<Added>>}`
  | `the module adds scoped members to a group that is not in the scoped map: ${UnscopedGroups<Current, Added['scoped']>}`
  | `the module replaces a service with another type: ${Mismatches<InScope<Added>, Without<InScope<Current>, Shadowed>>}`
  | `the module replaces an unscoped service with a scoped one: ${TurnedScoped<Current, Added, Without<Current['services'], Shadowed>>}`

/** Why `require` cannot take a module, or `never`. */
export type ModuleProblem<Current extends AnyState, Module> = Module extends AnyFunction
  ? IfSome<
      Fact<Current, 'model'> & ModelOf<'scoped' | 'multiton'>,
      'a module is typed without this default model: require it outside the use() block',
      Module extends (container: infer Parameter) => unknown
        ? unknown extends Parameter
          ? FitProblem<Current, AllNeedsOf<Module>, ContributionOf<Module>>
          : IfSome<
              StateOf<Parameter>,
              FitProblem<Current, AllNeedsOf<Module>, ContributionOf<Module>>,
              'a module takes a container'
            >
        : 'a module takes a container, and nothing else'
    >
  : 'a module is a function, or an object with a registerServices function'

/** A module's needs, and the optional ones of the modules that it requires. */
export type AllNeedsOf<Module> = Expecting<NeedsOf<Module>, ResultOf<Module, Empty>>

/** The state after a module, or after one of several. */
export type AfterModule<Current extends AnyState, Module> = Joined<
  Module extends unknown ? Expecting<Absorb<Current, ContributionOf<Module>>, AllNeedsOf<Module>> : never
>

/** What a module does. */
export type ContributionOf<Module> = Contribution<
  NeedsOf<Module>,
  ResultOf<Module, Forgetful<Empty, Module, Module extends (...args: never) => infer Result ? Awaited<Result> : 0>>
>

/**
 * The `source` parameter of `require`. Until `Source` is inferred it types an inline module's parameter. A bad
 * target or method is reported on its own argument.
 */
export type SourceFor<Current extends AnyState, Source, Target, Method, Holder = Dig<Awaited<Source>, Target>> = [
  Source,
] extends [string]
  ? Refusal<"require() does not load files: write require(import('...'))">
  : [object | string] extends [Source]
    ? IsAny<Source> extends true
      ? Source
      : (container: AsContainer<Current>) => unknown
    : [Holder] extends ['nothing']
      ? Source
      : Method extends keyof Holder | 'registerServices'
        ? Checked<ModuleProblem<Current, ModuleIn<Holder, Method>>, Source>
        : Source
