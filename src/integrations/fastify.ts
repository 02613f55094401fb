/**
 * A scope for each request of a Fastify server.
 *
 * @packageDocumentation
 */

import type { FastifyInstance, FastifyPluginAsync, FastifyRequest, HookHandlerDoneFunction } from 'fastify'
import { readArguments, refuse, type OpenScope } from './servers/arguments.js'
import { watchConnections } from './servers/connections.js'
import { Exchange, type SourceStream } from './servers/exchange.js'
import {
  awaitReply,
  EXCHANGE,
  expectRouteRecords,
  Routes,
  type ScopedRequest,
  trackSocketHandler,
} from './servers/fastify-route.js'
import { Relay, type Bytes } from './servers/relay.js'
import { DISPOSAL_FAILED, logToConsole, Scopes } from './servers/scopes.js'
import type { Ready, RequestScopesArgs, RequestScopesOptions, ScopeControls, ScopeSource } from './servers/types.js'
import { keepOpen } from './servers/visit.js'

/** The options of `requestScopes` for Fastify. */
interface PluginOptions extends RequestScopesOptions<FastifyRequest> {
  /**
   * When the scope opens: in an `onRequest` hook, which is the default, or just before the handler. With `'handler'`
   * the values function sees the body and what the route's own hooks have set, and those hooks have no scope.
   */
  openAt?: 'onRequest' | 'handler' | undefined
}

/** A plugin that sets `request.scope`. */
export interface ScopePlugin extends FastifyPluginAsync, ScopeControls<object> {}

/**
 * A plugin that gives each request a scope, as `request.scope`. The scope closes when the handler and hooks have
 * finished and the response has ended or its client has gone. `server.close()` waits for that. A route with
 * `config: { scope: false }` gets no scope.
 *
 * @example
 * ```ts
 * declare module 'fastify' {
 *   interface FastifyRequest {
 *     scope: ScopeOf<typeof app>
 *   }
 * }
 *
 * server.register(requestScopes(app, (request) => ({ requestId: request.id })))
 * server.get('/cart', (request) => request.scope.cart.list())
 * ```
 */
export function requestScopes<App extends ScopeSource>(
  app: Ready<App>,
  ...rest: RequestScopesArgs<App, FastifyRequest, PluginOptions>
): ScopePlugin {
  const settings = readArguments<FastifyRequest>(app, rest, ['openAt'])
  const { openAt = 'onRequest' } = settings.options
  if (openAt !== 'onRequest' && openAt !== 'handler') {
    refuse('The openAt option of requestScopes', '"onRequest" or "handler"', openAt)
  }
  /** Each server that registers the plugin waits for its own requests alone. */
  const registered = new Set<Scopes<FastifyRequest>>()

  const plugin: FastifyPluginAsync = async (server) => {
    await expectRouteRecords(server.version)
    const scopes = new Scopes(settings, logFailure)
    registered.add(scopes)
    addRequestHooks(server, scopes, openAt === 'handler')
    const dropConnections = watchConnections(server.server)
    server.addHook('preClose', async () => dropConnections())
    server.addHook('onClose', async () => {
      await scopes.idle()
      registered.delete(scopes)
    })
  }

  return Object.assign(plugin, {
    keepOpen: (request: ScopedRequest | undefined, work: () => unknown) => keepOpen(request?.[EXCHANGE], work),
    async idle() {
      for (const scopes of registered) await scopes.idle()
    },
    // These marks are what `fastify-plugin` sets: the hooks apply to the server that registers the plugin.
    [Symbol.for('skip-override')]: true,
    [Symbol.for('fastify.display-name')]: 'typed-needle',
    [Symbol.for('plugin-meta')]: { name: 'typed-needle' },
  }) as ScopePlugin
}

/** The hooks have names, because `printRoutes` shows them. */
function addRequestHooks(server: FastifyInstance, scopes: Scopes<FastifyRequest>, opensAtHandler: boolean): void {
  // The name is no literal here, so that an application's own declaration of `scope` does not apply to `null`.
  for (const name of ['scope', EXCHANGE]) server.decorateRequest(name, null)

  const routes = new Routes(function typedNeedleBeforeHandler(request: ScopedRequest, reply, done) {
    let exchange = request[EXCHANGE]
    // The scope has closed if the client left during a hook that works through callbacks.
    if (exchange?.isOpen === false) exchange = request[EXCHANGE] = new Exchange(scopes, request, request.raw, reply.raw)
    if (exchange && !exchange.hasAskedForValues) openScope(exchange, done)
    else done()
  })

  server.addHook('onRequest', function typedNeedleOnRequest(request: ScopedRequest, reply, done) {
    if (!routes.watch(request).wantsScope) return done()
    // oxlint-disable-next-line unicorn/no-thenable
    reply.then = awaitReply
    const exchange = new Exchange(scopes, request, request.raw, reply.raw)
    request[EXCHANGE] = exchange
    if (opensAtHandler) done()
    else openScope(exchange, done)
  })

  // `reply.callNotFound()` moves a request to another route, where it begins with the `preHandler` hooks.
  server.addHook('preHandler', function typedNeedlePreHandler(request, _reply, done) {
    routes.watch(request)
    done()
  })

  server.addHook('onSend', function typedNeedleOnSend(request: ScopedRequest, _reply, payload, done) {
    const exchange = request[EXCHANGE]
    done(null, exchange && typeof payload === 'object' && payload !== null ? watchBody(payload, exchange) : payload)
  })

  server.addHook('onRoute', trackSocketHandler)
}

function openScope(exchange: Exchange<FastifyRequest>, done: HookHandlerDoneFunction): void {
  const opening = exchange.open()
  if (opening === undefined) return proceed(exchange, done)
  opening.then(
    () => proceed(exchange, done),
    (error: unknown) => done((error || new Error('The values function rejected without a reason.')) as Error),
  )
}

function proceed({ request, scope }: Exchange<FastifyRequest>, done: () => void): void {
  ;(request as object as { scope: OpenScope | undefined }).scope = scope
  done()
}

function logFailure(error: unknown, { log }: FastifyRequest): void {
  log.error({ err: error }, DISPOSAL_FAILED)
  // A server with no logger has a stand-in that drops everything, and that has no level.
  if (log.level === undefined) logToConsole(error)
}

/** The payload to send. The source of a stream may still be running when the response is over. */
function watchBody(payload: object, exchange: Exchange<FastifyRequest>): object {
  if ('pipe' in payload) {
    exchange.source = payload as unknown as SourceStream
    // It does so for a HEAD and for a 204.
    exchange.drainsSource = true
  } else if (payload instanceof ReadableStream && !payload.locked) {
    return new Relay(payload as ReadableStream<Bytes>, (stopped) => exchange.track(stopped)).stream()
  } else if ('bodyUsed' in payload && payload instanceof Response && payload.body && !payload.bodyUsed) {
    return new Response(watchBody(payload.body, exchange) as ReadableStream<Bytes>, payload)
  }
  return payload
}
