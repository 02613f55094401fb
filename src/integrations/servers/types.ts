/** Anything that opens scopes. The exact types are read from the application's own `createScope`. */
export interface ScopeSource {
  /** Opens a scope. */
  createScope: (...values: never) => unknown
}

/** The application, or, where its `createScope` could not be called, the sentence that says why. */
export type Ready<App extends ScopeSource> =
  App extends ThisParameterType<App['createScope']> ? App : ThisParameterType<App['createScope']>

/** The values of a scope: those that `declareScope` declared, and any overrides. */
export type ValuesOf<App extends ScopeSource> = Parameters<App['createScope']>[0]

/** Gives the values of one request's scope. */
export type ValuesFunction<App extends ScopeSource, Request, Rest extends unknown[] = []> = (
  request: Request,
  ...rest: Rest
) => ValuesOf<App> | PromiseLike<ValuesOf<App>>

/** The options of `requestScopes`. */
export interface RequestScopesOptions<Request> {
  /** Receives the `AggregateError` of a scope whose disposers failed. By default it goes to the framework's log. */
  onError?: ((error: unknown, request: Request) => unknown) | undefined
}

/** What follows the application. The values function is optional only when `createScope` needs no values. */
export type RequestScopesArgs<
  App extends ScopeSource,
  Request,
  Options = RequestScopesOptions<Request>,
  Rest extends unknown[] = [],
> =
  [] extends Parameters<App['createScope']>
    ? [values?: ValuesFunction<App, Request, Rest> | undefined, options?: Options]
    : [values: ValuesFunction<App, Request, Rest>, options?: Options]

/** What the result of every `requestScopes` has. */
export interface ScopeControls<Request> {
  /**
   * Runs the work, and keeps the request's scope open until it has finished. Use it for work that no handler returns
   * or awaits. It rejects if the scope has closed already.
   */
  keepOpen<Result>(request: Request, work: () => Result | PromiseLike<Result>): Promise<Result>

  /** Resolves when no request has an open scope. At shutdown, await it after the server has closed. */
  idle(): Promise<void>
}

/**
 * The further arguments that a handler must be given, because the values function or an option has stated their types.
 * They are two type parameters, since the compiler does not infer one list from two functions.
 */
export type Further<First, Second> = unknown extends Second
  ? unknown extends First
    ? []
    : [first: First]
  : [first: First, second: Second]
