/**
 * A scope for each request of a `node:http` server, and of the frameworks that are built on it, such as Koa.
 *
 * @packageDocumentation
 */

import type { ScopeOf } from '../index.js'
import { expectFunction, isObject, readArguments, refuse } from './servers/arguments.js'
import { Exchanges, type Incoming, type Outgoing, withReason } from './servers/exchanges.js'
import type {
  Further,
  Ready,
  RequestScopesArgs,
  RequestScopesOptions,
  ScopeControls,
  ScopeSource,
} from './servers/types.js'

/** What the requests of `node:http` and `node:http2` have in common. Annotate a parameter to get the rest. */
export interface NodeRequest {
  /** The headers, by their names in lower case. */
  readonly headers: Record<string, string | string[] | undefined>
  /** The method, such as `GET`. */
  readonly method?: string | undefined
  /** The path and the query. */
  readonly url?: string | undefined
}

/** What their responses have in common. */
export interface NodeResponse {
  /** The status to send. */
  statusCode: number
  /** Sets a header. */
  setHeader(name: string, value: number | string | readonly string[]): unknown
  /** Sends a part of the body. */
  write(chunk: string | Uint8Array): boolean
  /** Ends the response. */
  end(): unknown
  /** Sends the last part of the body, and ends the response. */
  end(chunk: string | Uint8Array): unknown
}

/** Turns handlers that take a scope into `(request, response)` handlers. */
export interface Scoped<
  Scope,
  Request = NodeRequest,
  Response = NodeResponse,
  Rest extends unknown[] = [],
> extends ScopeControls<object> {
  /**
   * Further arguments pass through. The promise rejects if the handler or the values function fails, and answering
   * that request is then up to the caller.
   */
  <
    Result,
    OwnRequest extends Request = Request,
    OwnResponse extends Response = Response,
    Args extends [...Rest, ...unknown[]] = [...Rest],
  >(
    handler: (scope: Scope, request: OwnRequest, response: OwnResponse, ...args: Args) => Result,
  ): (request: OwnRequest, response: OwnResponse, ...args: Args) => Promise<Awaited<Result>>
}

type Handler = (scope: unknown, ...args: unknown[]) => unknown

/**
 * Gives a function that wraps handlers, so that they receive the request's scope. The scope closes when those handlers
 * have finished and the response has ended or its client has gone. The values function gets the handler's arguments.
 *
 * @example
 * ```ts
 * const scoped = requestScopes(app, (request) => ({ user: String(request.headers['x-user']) }))
 * const handle = scoped((scope, request, response) => response.end(scope.cart.owner))
 * createServer((request, response) => handle(request, response).catch(() => response.destroy()))
 * ```
 */
export function requestScopes<
  App extends ScopeSource,
  Request extends NodeRequest = NodeRequest,
  Response extends NodeResponse = NodeResponse,
  First = unknown,
  Second = unknown,
>(
  app: Ready<App>,
  ...rest: RequestScopesArgs<App, Request, RequestScopesOptions<Request>, [Response, First, Second]>
): Scoped<ScopeOf<App>, Request, Response, Further<First, Second>> {
  const exchanges = new Exchanges(readArguments<Incoming>(app, rest))

  function scoped(handler: Handler): (request: Incoming, response: Outgoing, ...args: unknown[]) => Promise<unknown> {
    expectFunction('A scoped handler', handler)
    return async (request, response, ...args) => {
      if (!isObject(request)) refuse('The first argument of a scoped handler', "Node's request", request)
      if (!isObject(response)) refuse('The second argument of a scoped handler', "Node's response", response)
      const work = (scope: unknown): unknown => handler(scope, request, response, ...args)
      try {
        return await exchanges.run(request, response, work, [response, ...args])
      } catch (error) {
        throw withReason(error)
      }
    }
  }

  return Object.assign(scoped, exchanges.controls) as Scoped<ScopeOf<App>, Request, Response, Further<First, Second>>
}
