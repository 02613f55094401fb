import type { Interceptor } from '../api/interceptor.js'
import type { AsResolver, AsScopedResolver, Provided } from '../api/lookup.js'
import type { KindOf, ServiceOf } from '../api/markers.js'
import type { Pipeline } from '../api/pipeline.js'
import type { AfterError, Keys, Refusal, Whole } from '../state/maps.js'
import type { AnyPlace, Choices, Locate } from '../state/paths.js'
import type { AnyState, Fact, MemberOf, NamesIn, Visible } from '../state/state.js'

/** What `pipeline` accepts in place of `Path`: the path itself if it leads to a definition. */
export type Changeable<Current extends AnyState, Path extends string, At extends AnyPlace = Locate<Current, Path>> =
  At['name'] extends Exclude<NamesIn<At['holder']>, Fact<Current, 'values'>>
    ? Path extends Fact<Current, 'missing'>
      ? Refusal<`declared but not registered: ${Path}`>
      : KindOf<MemberOf<At['holder'], At['name']>> extends 'optional'
        ? Refusal<`${Path} is optional, and may not be there`>
        : Path
    : Choices<At, Exclude<NamesIn<At['holder']>, Fact<Current, 'values'>>>

/** What `intercept` accepts in place of `Path`. */
export type Interceptable<Current extends AnyState, Path extends string, At extends AnyPlace = Locate<Current, Path>> =
  At['name'] extends NamesIn<At['holder']>
    ? KindOf<MemberOf<At['holder'], At['name']>> extends 'namespace'
      ? Refusal<`${Path} is a namespace: intercept a service in it`>
      : unknown extends TargetAt<At>
        ? Changeable<Current, Path>
        : [TargetAt<At>] extends [object]
          ? Changeable<Current, Path>
          : Refusal<`${Path} is not an object or a function, so it has no calls to intercept`>
    : Changeable<Current, Path>

/** The service at a place, scoped or not. */
export type DefinedAt<At extends AnyPlace, Otherwise = AfterError> =
  At['name'] extends NamesIn<At['holder']>
    ? Provided<At['holder'], At['name'], MemberOf<At['holder'], At['name']>>
    : Otherwise

/** The object whose calls are intercepted. */
export type TargetAt<At extends AnyPlace> =
  At['name'] extends NamesIn<At['holder']>
    ? Awaited<ServiceOf<MemberOf<At['holder'], At['name']>>> extends infer Service
      ? unknown extends Service
        ? Service
        : NonNullable<Service>
      : never
    : AfterError

/** The interceptor for a path. Its `with` sees scoped services only if the service is scoped. */
export type InterceptorAt<Current extends AnyState, Path extends string, At extends AnyPlace = Locate<Current, Path>> =
  Whole<At> extends unknown
    ? Interceptor<
        TargetAt<At>,
        At['name'] extends Keys<Visible<At['holder']>> ? AsResolver<Current> : AsScopedResolver<Current>
      >
    : never

/** The pipeline for a path. An async service goes through it as a promise. */
export type PipelineAt<Current extends AnyState, Path extends string, Service = DefinedAt<Locate<Current, Path>>> =
  Path extends Fact<Current, 'async'> ? Pipeline<Promise<Service>> : Pipeline<Service>
