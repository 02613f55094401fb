/**
 * A scope for each request of a Hono application. It uses only web standards.
 *
 * @packageDocumentation
 */

import type { Context, MiddlewareHandler, Next } from 'hono'
import type { ScopeOf } from '../index.js'
import { readArguments } from './servers/arguments.js'
import type { Closing } from './servers/exchange.js'
import { dropBody, watchBody } from './servers/response-body.js'
import { logToConsole, Scopes } from './servers/scopes.js'
import type { Ready, RequestScopesArgs, ScopeSource } from './servers/types.js'
import { keepOpen, Visit } from './servers/visit.js'

/** Middleware that sets `context.var.scope`. */
export interface ScopeMiddleware<Scope> extends MiddlewareHandler<{ Variables: { scope: Scope } }> {
  /**
   * Runs the work, and keeps the request's scope open until it has finished. The callback of Hono's `stream` helpers
   * needs this, because it runs on after its client has gone. So does a WebSocket, except on Node.
   *
   * @example
   * ```ts
   * site.get('/rows', (context) => stream(context, (out) => scopes.keepOpen(context, () => copy(context.var.scope, out))))
   * ```
   */
  keepOpen<Result>(context: Context, work: () => Result | PromiseLike<Result>): Promise<Result>

  /** Resolves when no request has an open scope. At shutdown, await it after the server has closed. */
  idle(): Promise<void>
}

/**
 * Gives middleware that opens a scope for each request, as `context.var.scope`. The scope closes when the handler has
 * finished and the body has been produced or its client has gone.
 *
 * @example
 * ```ts
 * const site = new Hono()
 *   .use(requestScopes(app, (context) => ({ user: context.req.header('x-user') ?? 'guest' })))
 *   .get('/cart', (context) => context.json(context.var.scope.cart.list()))
 * ```
 */
export function requestScopes<App extends ScopeSource>(
  app: Ready<App>,
  ...rest: RequestScopesArgs<App, Context>
): ScopeMiddleware<ScopeOf<App>> {
  const scopes = new Scopes(readArguments<Context>(app, rest), logToConsole)
  const key = Symbol('visit')
  type Visited = Context & { [key]?: Visit<Context> }

  async function middleware(context: Visited, next: Next): Promise<void> {
    // An application and one that is mounted in it may both use this middleware.
    if (context[key] !== undefined) return next()
    const visit = new Visit<Context>(scopes, context)
    context[key] = visit
    const answers = noteCompleteAnswers(context)
    try {
      holdForPlatform(context, visit)
      const opening = visit.open()
      if (opening !== undefined) await opening
      context.set('scope', visit.scope)
      await next()
      if (context.finalized && context.res !== answers.latest) await watchAnswer(context, visit)
    } finally {
      visit.endResponse()
    }
  }

  return Object.assign(middleware, {
    keepOpen: (context: Visited | undefined, work: () => unknown) =>
      keepOpen(context?.[key], work, 'the context of a request'),
    idle: scopes.idle,
  }) as ScopeMiddleware<ScopeOf<App>>
}

type Respond = (body: unknown, init: unknown, headers: unknown) => unknown

/** A response does not say whether it streams, and reading its `body` makes servers take a far slower path. */
function noteCompleteAnswers(context: Context): { latest: unknown } {
  const answers: { latest: unknown } = { latest: undefined }
  const helpers = context as Record<'json' | 'text' | 'html', Respond>
  const { json, text, html } = helpers
  helpers.json = (body, init, headers) => (answers.latest = json(body, init, headers))
  helpers.text = (body, init, headers) => (answers.latest = text(body, init, headers))
  helpers.html = (body, init, headers) => (answers.latest = html(body, init, headers))
  return answers
}

async function watchAnswer(context: Context, visit: Visit<Context>): Promise<void> {
  // Hono drops the body of a HEAD request without cancelling it.
  if (context.req.method === 'HEAD') return dropBody(context.res, visit)
  const answer = await watchBody(context.res, context.req.raw, visit)
  if (answer === context.res) return
  // Clearing it first keeps Hono from merging the two responses.
  context.res = undefined
  context.res = answer
}

/** What the servers of Node, Bun and Deno give as `context.env`. */
interface ServerBindings {
  incoming?: { httpVersion?: unknown; socket: Closing }
  outgoing?: unknown
  requestIP?: unknown
  remoteAddr?: unknown
}

/** Node tells when an upgraded connection ends, and a serverless platform has to be told when the scope has closed. */
function holdForPlatform(context: Context, visit: Visit<Context>): void {
  const env = (context.env ?? {}) as ServerBindings
  if (typeof env.incoming?.httpVersion === 'string') {
    if (env.outgoing === undefined && context.req.header('upgrade')) holdUntilClosed(env.incoming.socket, visit)
    return
  }
  // On a server the question would cost an exception for each request.
  const isBunOrDeno = typeof env.requestIP === 'function' || typeof env.remoteAddr === 'object'
  if (!isBunOrDeno) executionOf(context)?.waitUntil?.(visit.closing())
}

function executionOf(context: Context): Partial<Context['executionCtx']> | undefined {
  try {
    return context.executionCtx
  } catch {
    // The getter throws where there is no such context.
    return undefined
  }
}

function holdUntilClosed(socket: Closing, visit: Visit<Context>): void {
  if (socket.destroyed) return
  visit.hold()
  // The route's last `onMessage` and its `onClose` come after the socket's own event.
  socket.on('close', () => setTimeout(() => visit.release()))
}
