import type { FastifyReply, FastifyRequest, preHandlerHookHandler } from 'fastify'
import { isThenable } from './arguments.js'
import type { Exchange } from './exchange.js'

/*
 * Fastify has no hook for "the handler has finished", and its `onRoute` hook misses not-found handlers and every route
 * that is declared before the plugin has loaded, as in `server.register(plugin); server.get(...)`. So this file, alone,
 * reaches for the record that Fastify keeps of a route, and wraps the functions in it at the route's first request.
 */

export const EXCHANGE = Symbol('exchange')

export type ScopedRequest = FastifyRequest & { [EXCHANGE]?: Exchange<FastifyRequest> | null }

type Step = (...args: unknown[]) => unknown

/** An error handler inherits from the one that takes over when it fails. */
interface ErrorHandler {
  func?: Step
}

const HOOKS = [
  'onRequest',
  'preParsing',
  'preValidation',
  'preHandler',
  'preSerialization',
  'onSend',
  'onError',
  'onResponse',
  'onTimeout',
  'onRequestAbort',
] as const

type Route = { handler: Step; errorHandler: ErrorHandler } & { [Name in (typeof HOOKS)[number]]?: Step[] | null }

/** The steps that need no wrapping. Each route has a not-found record, and those records share their steps. */
const wrappers = new WeakSet<Step>()

/** The routes that have had a request. */
export class Routes {
  private readonly watched = new WeakMap<Route, { wantsScope: boolean }>()
  private key: symbol | undefined = undefined

  /** `beforeHandler` becomes the last hook of each route, after the route's own. */
  constructor(private readonly beforeHandler: preHandlerHookHandler) {
    wrappers.add(beforeHandler as Step)
  }

  /** Makes sure that the exchange of a request learns of all that its route runs. */
  watch(request: FastifyRequest): { wantsScope: boolean } {
    this.key ??= routeKey(request)
    const route = (request as unknown as Record<symbol, Route>)[this.key] as Route
    let facts = this.watched.get(route)
    if (facts === undefined) {
      facts = { wantsScope: configOf(request)?.scope !== false }
      this.watched.set(route, facts)
      if (facts.wantsScope) trackRoute(route, this.beforeHandler as Step)
    }
    return facts
  }
}

function routeKey(request: FastifyRequest): symbol {
  const key = Object.getOwnPropertySymbols(request).find(({ description }) => description === 'fastify.context')
  if (key === undefined) throw new Error(`requestScopes does not support Fastify ${request.server.version}.`)
  return key
}

/** Fails if this version of Fastify keeps its routes elsewhere. Only a request can tell, so a spare server gets one. */
export async function expectRouteRecords(version: string): Promise<void> {
  // Jest refuses the import, and an older Node cannot load `inject`. The application's first request then tells.
  const request = await spareRequest(version).catch(() => undefined)
  if (request !== undefined) routeKey(request)
}

async function spareRequest(version: string): Promise<FastifyRequest | undefined> {
  const spare = (await import('fastify')).default()
  if (spare.version !== version) return undefined
  return new Promise((resolve, reject) => {
    spare.get('/', (request, reply) => {
      resolve(request)
      void reply.send()
    })
    spare.inject('/').then(() => resolve(undefined), reject)
  })
}

function configOf(request: FastifyRequest): { scope?: unknown } | undefined {
  // Early releases of Fastify 4 have only `routeConfig`.
  return (request.routeOptions.config as object | undefined) ?? (request as { routeConfig?: object }).routeConfig
}

/** The lists change in place, because Fastify is in the middle of one. */
function trackRoute(route: Route, beforeHandler: Step): void {
  route.handler = tracked(route.handler, 0)
  route.errorHandler = trackedChain(route.errorHandler)
  for (const name of HOOKS) route[name]?.forEach((hook, index, hooks) => (hooks[index] = tracked(hook, 0)))
  if (!route.preHandler?.includes(beforeHandler)) route.preHandler?.push(beforeHandler)
}

/** The handler of `@fastify/websocket` runs inside the route's, which drops its promise. */
export function trackSocketHandler(options: { websocket?: boolean; handler: unknown; wsHandler?: unknown }): void {
  const name = options.websocket ? 'handler' : 'wsHandler'
  const handler = options[name]
  if (typeof handler === 'function') options[name] = tracked(handler as Step, 1)
}

/** The step, whose promise now keeps the scope open. Its arguments have the request at `at`, and then the reply. */
function tracked(step: Step, at: number): Step {
  if (wrappers.has(step)) return step
  function wrapper(this: unknown, ...args: unknown[]): unknown {
    const result = step.apply(this, args)
    if (!isThenable(result)) return result
    const exchange = (args[at] as ScopedRequest)[EXCHANGE]
    // `(request, reply) => reply.send(...)` returns the reply, which is a thenable.
    const isSentReply = result === args[at + 1] && (args[at + 1] as FastifyReply).sent
    if (!exchange || isSentReply) return result
    // Fastify gets the same promise, because a query builder runs its query at each call of `then`.
    return exchange.track(Promise.resolve(result))
  }
  wrappers.add(wrapper)
  // `printRoutes` shows the name.
  return Object.defineProperty(wrapper, 'name', { value: step.name })
}

function trackedChain(handler: ErrorHandler): ErrorHandler {
  if (handler.func === undefined) return handler
  const fallback = trackedChain(Object.getPrototypeOf(handler) as ErrorHandler)
  return Object.assign(Object.create(fallback) as ErrorHandler, { func: tracked(handler.func, 1) })
}

/** `reply.then`. Code that awaits or returns the reply is never resumed if the client leaves, so it holds no scope. */
export function awaitReply(this: FastifyReply, fulfilled: () => void, rejected?: (error: Error) => void): void {
  const exchange = (this.request as ScopedRequest)[EXCHANGE]
  const inherited = Object.getPrototypeOf(this) as FastifyReply
  if (this.sent || !exchange) return inherited.then.call(this, fulfilled, rejected as (error: Error) => void)
  exchange.release()
  inherited.then.call(
    this,
    () => {
      exchange.hold()
      fulfilled()
    },
    (error) => {
      exchange.hold()
      rejected?.(error)
    },
  )
}
