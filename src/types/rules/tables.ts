import type { BuilderBlock } from '../api/definers.js'
import type { Uninferred } from '../api/markers.js'
import type { Effective } from '../api/options.js'
import type { DueFactory, IsDue, RegisteredFactory, UnusualNames } from '../api/register.js'
import type { AfterBlock, Synchronous } from '../state/blocks.js'
import type { LinksWith, SourceOf } from '../state/links.js'
import type { AnyFunction, Checked, Keys, Refusal, Without } from '../state/maps.js'
import type { AsNames } from '../state/properties.js'
import type { Amend, AnyState, MakeState, NamesIn, OwnIn } from '../state/state.js'
import type { ArgsFrom, ServiceFrom, Tabled } from '../state/tables.js'
import type { IsUninferred } from './factory.js'
import type { Announced } from './names.js'
import type { OptionsFor } from './options.js'
import type { NameProblem } from './replacement.js'

/** What `register` would ask of one entry. One that is due skips reading its factory, which is half of the work. */
export type EntryFor<Current extends AnyState, Name, Table, Chosen, Init> = Name extends string
  ? (Name extends '' | `${string}.${string}` ? false : IsDue<Current, Name, Chosen>) extends true
    ? DueFactory<Current, Name>
    : CheckedEntry<Current, Name, Name extends Keys<Table> ? Table[Name] : Uninferred, Chosen, Init>
  : 'the name of a service is a string'

/** An entry that does more than fulfil a member of an interface. */
export type CheckedEntry<Current extends AnyState, Name extends string, Factory, Chosen, Init> = Checked<
  Name extends UnusualNames<Current> ? NameProblem<Current, Name> : never,
  IsUninferred<Factory, Name> extends true
    ? RegisteredFactory<Current, Name, Chosen, Uninferred, [], Init>
    : RegisteredFactory<Current, Name, Chosen, ServiceFrom<Factory>, ArgsFrom<Factory>, Init>
>

/** The names in a group's table that are also those of outer services. Its other entries would get the member instead. */
export type ShadowsIn<Current extends AnyState, Names> =
  'each' extends Keys<Current['facts']> ? Exclude<Names & NamesIn<Current>, OwnIn<Current>> : never

/** A state without some services. */
export type Hiding<Current extends AnyState, Names> = MakeState<
  Without<Current['services'], Names>,
  Without<Current['scoped'], Names>,
  Amend<Current['facts'], { base: never; fresh: never; links: LinksWith<Current> }>
>

/** Some entries, linked to the declarations in `Source`, so that renaming one renames the key. */
export type EntriesFor<
  Current extends AnyState,
  Table,
  Chosen,
  Init,
  Source,
  Names extends keyof Source,
  Shadows = ShadowsIn<Current, Names>,
> = [Source] extends [Source]
  ? {
      [Name in Names]: EntryFor<
        [Shadows] extends [never] ? Current : Hiding<Current, Exclude<Shadows, Name>>,
        Name,
        Table,
        Chosen,
        Init
      >
    }
  : never

/** The type of a table with these names. Until its factories are read, `Table` is `Uninferred`. */
export type TableFor<Current extends AnyState, Table, Names, Chosen, Init> = EntriesFor<
  Current,
  Table,
  Chosen,
  Init,
  SourceOf<Current>,
  AsNames<Names>
>

/** Before any key is known, a declared type still has to guide the literals that a factory returns. */
export type AnyTable<Current extends AnyState, Chosen, Init> = Partial<
  TableFor<Current, Uninferred, NamesIn<Current> | Announced<Current>, Chosen, Init>
>

/** The keys that an editor offers for the next entry. It depends on the names alone, so many tables share it. */
export type FurtherKeys<Names extends PropertyKey> = { [Name in Names]?: unknown }

/** What inference sees of the argument of `define`. It learns a table's names before it reads any factory. */
export type DefinitionShape<Source, Names extends PropertyKey> = Source & { [Name in Names]: unknown }

/** The argument of `define`: a block or a table. Overloads would bury the errors of both. */
export type DefinitionFor<Current extends AnyState, Source, Names, Chosen, Init> =
  IsUninferred<Source, Names> extends true
    ? [Names] extends [never]
      ? BuilderBlock<Current> | AnyTable<Current, Chosen, Init>
      : TableFor<Current, Uninferred, Names, Chosen, Init> | FurtherKeys<AsNames<NamesIn<Current> | Announced<Current>>>
    : [Source] extends [AnyFunction]
      ? [Source] extends [BuilderBlock<Current>]
        ? Synchronous<Source>
        : BuilderBlock<Current>
      : [Source] extends [object]
        ? TableFor<Current, Source, string extends Keys<Source> ? string : Keys<Source>, Chosen, Init>
        : unknown extends Source
          ? BuilderBlock<Current>
          : Refusal<'define takes a block or a table of factories'>

/** The options of `define`. Only a table has any. */
export type TableOptions<Current extends AnyState, Source, Names, Chosen, Given> = OptionsFor<
  Current,
  Names & string,
  Chosen,
  IsUninferred<Source, Names> extends true ? Uninferred : ServiceFrom<Source[keyof Source]>,
  ArgsFrom<Source[keyof Source]>,
  Given
>

/** The state after `define`. The services of a table that failed to compile count as registered. */
export type AfterDefinition<Current extends AnyState, Source, Names, Chosen> =
  IsUninferred<Source, Names> extends true
    ? Tabled<Current, Record<AsNames<Names>, 0>, Effective<Current, Chosen>>
    : [Source] extends [AnyFunction]
      ? AfterBlock<Current, Source>
      : Tabled<Current, Source, Effective<Current, Chosen>>
