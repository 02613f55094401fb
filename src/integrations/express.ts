/**
 * A scope for each request of an Express application.
 *
 * @packageDocumentation
 */

import type { ErrorRequestHandler, NextFunction, Request, RequestHandler, Response } from 'express'
import type { ScopeOf } from '../index.js'
import { expectFunction, readArguments } from './servers/arguments.js'
import { Exchanges, withReason } from './servers/exchanges.js'
import type { Ready, RequestScopesArgs, ScopeControls, ScopeSource } from './servers/types.js'

/** Express's own default, which accepts any body. */
type AnyBody = Request['body']

/** Express's own default, which accepts any locals. */
type AnyLocals = Response extends Response<AnyBody, infer Locals> ? Locals : never

/** Turns handlers that take a scope into Express handlers. The type parameters are those of `RequestHandler`. */
export interface Scoped<Scope> extends ScopeControls<object> {
  /** All the handlers of one request share its scope. What a handler throws or rejects with goes to `next`. */
  <
    Params = Request['params'],
    Answer = AnyBody,
    Body = AnyBody,
    Query = Request['query'],
    Locals extends AnyLocals = AnyLocals,
  >(
    handler: (
      scope: Scope,
      request: Request<Params, Answer, Body, Query>,
      response: Response<Answer, Locals>,
      next: NextFunction,
    ) => unknown,
  ): RequestHandler<Params, NoInfer<Answer>, NoInfer<Body>, NoInfer<Query>, NoInfer<Locals>>

  /**
   * Makes error middleware that has the request's scope. If the values function fails for the request, the error
   * passes this middleware by.
   *
   * @example
   * ```ts
   * site.use(scoped.error((scope, error, request, response) => response.status(500).send(scope.reports.file(error))))
   * ```
   */
  error<
    Params = Request['params'],
    Answer = AnyBody,
    Body = AnyBody,
    Query = Request['query'],
    Locals extends AnyLocals = AnyLocals,
  >(
    handler: (
      scope: Scope,
      error: unknown,
      request: Request<Params, Answer, Body, Query>,
      response: Response<Answer, Locals>,
      next: NextFunction,
    ) => unknown,
  ): ErrorRequestHandler<Params, NoInfer<Answer>, NoInfer<Body>, NoInfer<Query>, NoInfer<Locals>>
}

type Handler = (scope: unknown, request: Request, response: Response, next: NextFunction) => unknown

type ErrorHandler = (
  scope: unknown,
  error: unknown,
  request: Request,
  response: Response,
  next: NextFunction,
) => unknown

/**
 * Gives a function that wraps handlers, so that they receive the request's scope. The scope closes when those handlers
 * have finished and the response has ended or its client has gone.
 *
 * @example
 * ```ts
 * const scoped = requestScopes(app, (request) => ({ user: request.get('x-user') ?? 'guest' }))
 * site.get('/cart', scoped((scope, request, response) => response.json(scope.cart.list())))
 * ```
 */
export function requestScopes<App extends ScopeSource>(
  app: Ready<App>,
  ...rest: RequestScopesArgs<App, Request>
): Scoped<ScopeOf<App>> {
  const exchanges = new Exchanges(readArguments<Request>(app, rest))

  function run(
    request: Request,
    response: Response,
    work: (scope: unknown) => unknown,
    onFailure: (error: unknown) => void,
  ): void {
    try {
      const result = exchanges.run(request, response, work)
      if (result instanceof Promise) result.catch(onFailure)
    } catch (error) {
      onFailure(error)
    }
  }

  function scoped(handler: Handler): RequestHandler {
    expectFunction('A scoped handler', handler)
    return (request, response, next) =>
      run(
        request,
        response,
        (scope) => handler(scope, request, response, next),
        (failure) => next(withReason(failure)),
      )
  }

  function scopedError(handler: ErrorHandler): ErrorRequestHandler {
    expectFunction('A scoped error handler', handler)
    // Express knows error middleware by its four parameters.
    return (error: unknown, request, response, next) => {
      if (exchanges.wasRefused(request)) return next(error)
      run(
        request,
        response,
        (scope) => handler(scope, error, request, response, next),
        // A failure of the values function must not hide the error that is being handled.
        (failure) => next(exchanges.wasRefused(request) ? error : withReason(failure)),
      )
    }
  }

  return Object.assign(scoped, exchanges.controls, { error: scopedError }) as Scoped<ScopeOf<App>>
}
