import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import type { Socket } from 'node:net'
import { pipeline, Readable, Writable } from 'node:stream'
import { promisify } from 'node:util'
import { getRequestListener } from '@hono/node-server'
import express from 'express'
import fastify from 'fastify'
import { type Context, Hono } from 'hono'
import { onTestFinished, vi } from 'vitest'
import { requestScopes as forExpress } from '../../../src/integrations/express.js'
import { requestScopes as forFastify } from '../../../src/integrations/fastify.js'
import { requestScopes as forHono } from '../../../src/integrations/hono.js'
import type { App, AppScope } from './application.js'

/** A declaration of `request.scope` would apply to every test and example. The type tests have one to themselves. */
export const scopeOf = (request: object) => (request as { scope: AppScope }).scope

type Body = string | AsyncGenerator<string>

/** What a test's server does, in no framework's terms. */
export interface Plan {
  /** Answers `/work`. */
  handle: (scope: AppScope) => Body | Promise<Body>
  values?: (user: string) => { user: string } | Promise<{ user: string }>
  onError?: (error: unknown, user: string) => unknown
}

export interface Site {
  server: Server
  /** The shutdown that the manual gives. */
  close: () => Promise<void>
  /** The lines of the framework's log. */
  logged: () => string[]
}

export interface Framework {
  name: string
  requestScopes: unknown
  /** Middleware does. A wrapper opens a scope only for the handlers that it wraps. */
  scopesUnknownRoutes: boolean
  serve: (app: App, plan: Plan) => Promise<Site>
}

export const plainValues = (user: string) => ({ user })

/** Applies `next` at once if it can, so that a plan's synchronous handler is synchronous to the framework. */
export const andThen = <Result>(body: Body | Promise<Body>, next: (body: Body) => Result) =>
  body instanceof Promise ? body.then(next) : next(body)

export function webStreamOf(chunks: AsyncGenerator<string>): ReadableStream<Uint8Array> {
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await chunks.next()
      if (done) controller.close()
      else controller.enqueue(new TextEncoder().encode(value))
    },
    cancel: async () => void (await chunks.return(undefined)),
  })
}

/** Serves anything but Fastify. All of those log to the console. */
export async function listen(server: Server, scopes: { idle(): Promise<void> }): Promise<Site> {
  const log = vi.spyOn(console, 'error').mockImplementation(() => {})
  const sockets = new Set<Socket>()
  server.on('connection', (socket) => {
    sockets.add(socket)
    socket.on('close', () => sockets.delete(socket))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(async () => {
    server.close().closeAllConnections()
    await scopes.idle()
    log.mockRestore()
  })
  return {
    server,
    logged: () => log.mock.calls.map((parts) => parts.map(String).join(' ')),
    async close() {
      server.keepAliveTimeout = 1
      for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy()
      await promisify(server.close.bind(server))()
      await scopes.idle()
    },
  }
}

export function loggingFastify() {
  const lines: string[] = []
  const stream = new Writable({ write: (line, _, done) => done(void lines.push(String(line))) })
  const server = fastify({ logger: { level: 'error', stream } })
  onTestFinished(async () => {
    server.server.closeAllConnections()
    await server.close()
  })
  return { server, logged: () => lines }
}

export const FRAMEWORKS: Framework[] = [
  {
    name: 'Fastify',
    requestScopes: forFastify,
    scopesUnknownRoutes: true,
    async serve(app, { handle, values = plainValues, onError }) {
      const { server, logged } = loggingFastify()
      server.register(
        forFastify(app, (request) => values(String(request.headers['x-user'])), {
          onError: onError && ((error, request) => onError(error, String(request.headers['x-user']))),
        }),
      )
      const handler = (request: object) =>
        andThen(handle(scopeOf(request)), (body) => (typeof body === 'string' ? body : Readable.from(body)))
      server.get('/work', handler).post('/work', handler)
      await server.listen({ port: 0, host: '127.0.0.1' })
      return { server: server.server, logged, close: async () => void (await server.close()) }
    },
  },
  {
    name: 'Express',
    requestScopes: forExpress,
    scopesUnknownRoutes: false,
    serve(app, { handle, values = plainValues, onError }) {
      const scoped = forExpress(app, (request) => values(request.get('x-user')!), {
        onError: onError && ((error, request) => onError(error, request.get('x-user')!)),
      })
      const site = express().all(
        '/work',
        scoped((scope, _, response) =>
          andThen(handle(scope), (body) => {
            if (typeof body === 'string') response.send(body)
            else pipeline(Readable.from(body), response, () => {})
          }),
        ),
      )
      return listen(createServer(site), scoped)
    },
  },
  {
    name: 'Hono',
    requestScopes: forHono,
    scopesUnknownRoutes: true,
    serve(app, { handle, values = plainValues, onError }) {
      const valuesOf = (context: Context) => {
        // What the manual asks of those who serve with version 1.
        if (process.env.HONO_NODE_SERVER === '1') void context.req.raw.signal
        return values(context.req.header('x-user')!)
      }
      const scopes = forHono(app, valuesOf, {
        onError: onError && ((error, context) => onError(error, context.req.header('x-user')!)),
      })
      // Without a status, older versions of Hono's Node server fail on a HEAD, with or without this middleware.
      const site = new Hono()
        .use(scopes)
        .all('/work', (context) =>
          andThen(handle(context.var.scope), (body) =>
            typeof body === 'string' ? context.text(body, 200) : context.body(webStreamOf(body)),
          ),
        )
      return listen(createServer(getRequestListener(site.fetch)), scopes)
    },
  },
]
