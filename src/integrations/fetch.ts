/**
 * A scope for each request of a handler from `Request` to `Response`, as in Next.js, Bun, Deno and workers. It uses
 * only web standards.
 *
 * @packageDocumentation
 */

import type { ScopeOf } from '../index.js'
import { expectFunction, isObject, readArguments, refuse } from './servers/arguments.js'
import { watchBody } from './servers/response-body.js'
import { logToConsole, Scopes } from './servers/scopes.js'
import type {
  Further,
  Ready,
  RequestScopesArgs,
  RequestScopesOptions,
  ScopeControls,
  ScopeSource,
} from './servers/types.js'
import { keepOpen, Visit } from './servers/visit.js'

/** The options of `requestScopes` for such handlers. */
interface FetchOptions<Incoming, Rest extends unknown[]> extends RequestScopesOptions<Incoming> {
  /**
   * Called as each request begins, with a promise that resolves when its scope has closed, and with the handler's
   * arguments. Hand the promise to a serverless platform, which may otherwise freeze before the disposers have run.
   */
  waitUntil?: ((closing: Promise<void>, request: Incoming, ...rest: Rest) => unknown) | undefined
}

/** Turns handlers that take a scope into handlers from `Request` to `Response`. */
export interface Scoped<Scope, Incoming = Request, Rest extends unknown[] = []> extends ScopeControls<Request> {
  /** Further arguments pass through. A handler may answer nothing, as Bun's does after an upgrade. */
  <
    Answer extends Response | undefined,
    OwnRequest extends Incoming = Incoming,
    Args extends [...Rest, ...unknown[]] = [...Rest],
  >(
    handler: (scope: Scope, request: OwnRequest, ...args: Args) => Answer | PromiseLike<Answer>,
  ): (request: OwnRequest, ...args: Args) => Promise<Response | Extract<Answer, undefined>>
}

type Handler = (scope: unknown, request: Request, ...args: unknown[]) => unknown

/**
 * Gives a function that wraps handlers, so that they receive the request's scope. The scope closes when the handler has
 * finished and the body has been produced or its client has gone. The values function gets the handler's arguments.
 *
 * @example
 * ```ts
 * const scoped = requestScopes(app, (request) => ({ user: request.headers.get('x-user') ?? 'guest' }))
 * export const GET = scoped((scope) => Response.json(scope.cart.list()))
 * ```
 */
export function requestScopes<
  App extends ScopeSource,
  Incoming extends Request = Request,
  First = unknown,
  Second = unknown,
>(
  app: Ready<App>,
  ...rest: RequestScopesArgs<App, Incoming, FetchOptions<Incoming, [First, Second]>, [First, Second]>
): Scoped<ScopeOf<App>, Incoming, Further<First, Second>> {
  const settings = readArguments<Request>(app, rest, ['waitUntil'])
  const { waitUntil } = settings.options as FetchOptions<Request, unknown[]>
  if (waitUntil !== undefined) expectFunction('The waitUntil option of requestScopes', waitUntil)
  const scopes = new Scopes(settings, logToConsole)
  const visits = new WeakMap<Request, Visit<Request>>()

  async function handle(handler: Handler, request: Request, args: unknown[]): Promise<unknown> {
    if (!isObject(request) || typeof request.method !== 'string') {
      refuse('The first argument of a scoped handler', 'a Request', request)
    }
    const outer = visits.get(request)
    // A scoped handler may pass its request on to another.
    if (outer?.isResponding && outer.scope) return keepOpen(outer, () => answer(handler, outer, args))
    const visit = new Visit(scopes, request)
    visits.set(request, visit)
    try {
      waitUntil?.(visit.closing(), request, ...args)
      const opening = visit.open(args)
      if (opening !== undefined) await opening
      return await answer(handler, visit, args)
    } finally {
      visit.endResponse()
    }
  }

  function scoped(handler: Handler): (request: Request, ...args: unknown[]) => Promise<unknown> {
    expectFunction('A scoped handler', handler)
    return (request, ...args) => handle(handler, request, args)
  }

  return Object.assign(scoped, {
    keepOpen: (request: Request, work: () => unknown) => keepOpen(visits.get(request), work),
    idle: scopes.idle,
  }) as Scoped<ScopeOf<App>, Incoming, Further<First, Second>>
}

async function answer(handler: Handler, visit: Visit<Request>, args: unknown[]): Promise<unknown> {
  const response = await handler(visit.scope, visit.request, ...args)
  // What is no response is for the server to accept or refuse.
  return isResponse(response) ? watchBody(response, visit.request, visit) : response
}

/** Some servers replace the global class, so `instanceof` would miss the responses of `fetch`. */
const isResponse = (value: unknown): value is Response => isObject(value) && 'bodyUsed' in value
