import { once } from 'node:events'
import type { Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import websocket from '@fastify/websocket'
import { createAdaptorServer, upgradeWebSocket } from '@hono/node-server'
import type { FastifyInstance, FastifyRequest } from 'fastify'
import { Hono } from 'hono'
import { describe, expect, it } from 'vitest'
import { WebSocket, WebSocketServer } from 'ws'
import { requestScopes as forFastify } from '../../src/integrations/fastify.js'
import { requestScopes as forHono } from '../../src/integrations/hono.js'
import { untyped } from '../support/helpers.js'
import { application, type AppScope, pausing, until } from './servers/application.js'
import { listen, loggingFastify, scopeOf } from './servers/frameworks.js'

const socketTo = (server: Server, path = '/chat') =>
  new WebSocket(`ws://127.0.0.1:${(server.address() as AddressInfo).port}${path}`)

async function replyOf(socket: WebSocket): Promise<string> {
  socket.send('who')
  const [message] = await once(socket, 'message')
  return String(message)
}

describe("the scope of Hono's upgradeWebSocket on Node", () => {
  async function start() {
    const fixture = application()
    const scopes = forHono(fixture.app, () => ({ user: 'ada' }))
    const left: string[] = []
    const site = new Hono().use(scopes).get(
      '/chat',
      upgradeWebSocket((context) => {
        const scope: AppScope = context.var.scope
        return {
          onMessage: (_, socket) => socket.send(scope.cursor.read()),
          onClose: () => void left.push(scope.cursor.read()),
        }
      }),
    )
    const sockets = untyped(new WebSocketServer({ noServer: true }))
    const server = createAdaptorServer({ fetch: site.fetch, websocket: { server: sockets } }) as Server
    await listen(server, scopes)
    return { ...fixture, server, left }
  }

  it.each(['close', 'terminate'] as const)('lasts through its messages and onClose, on a %s', async (end) => {
    const { server, closes, staysOpen, left } = await start()
    const socket = socketTo(server)
    await once(socket, 'open')
    await staysOpen()
    expect(await replyOf(socket)).toBe('ada')
    socket[end]()
    await closes('ada')
    expect(left).toEqual(['ada'])
  })

  it('closes when the upgrade is refused', async () => {
    const { server, seen } = await start()
    await expect(once(socketTo(server, '/unknown'), 'open')).rejects.toThrow('404')
    await until(() => expect(seen.disposeCalls).toEqual([1]))
  })
})

describe('the scope of an @fastify/websocket route', () => {
  type Handler = (socket: WebSocket, request: FastifyRequest) => Promise<unknown>

  async function start(order: 'scopes first' | 'sockets first') {
    const fixture = application()
    const scopes = forFastify(fixture.app, () => ({ user: 'ada' }))
    const { server } = loggingFastify()
    if (order === 'scopes first') await server.register(scopes).register(websocket)
    else await server.register(websocket).register(scopes)
    return { ...fixture, server, scopes }
  }

  async function visitAndLeave(server: FastifyInstance, paused: Promise<void>) {
    await server.listen({ port: 0, host: '127.0.0.1' })
    const socket = socketTo(server.server)
    await Promise.all([once(socket, 'open'), paused])
    socket.close()
    await once(socket, 'close')
  }

  it.each<[string, (server: FastifyInstance, handler: Handler) => unknown]>([
    ['handler', (server, handler) => server.get('/chat', { websocket: true }, handler)],
    ['wsHandler', (server, wsHandler) => server.route({ method: 'GET', url: '/chat', handler: () => '', wsHandler })],
  ])('stays open under an async %s whose client has gone', async (_, declare) => {
    const { server, closes, staysOpen } = await start('scopes first')
    const { handle, paused, resume } = pausing()
    declare(server, (socket, request) => handle(scopeOf(request)))
    await visitAndLeave(server, paused)
    await staysOpen()
    resume()
    await closes('ada')
  })

  it('needs keepOpen for that, if the sockets were registered first', async () => {
    const { server, scopes, closes, staysOpen } = await start('sockets first')
    const { handle, paused, resume } = pausing()
    server.get('/chat', { websocket: true }, (_, request) => scopes.keepOpen(request, () => handle(scopeOf(request))))
    await visitAndLeave(server, paused)
    await staysOpen()
    resume()
    await closes('ada')
  })

  it.each(['scopes first', 'sockets first'] as const)('lasts as long as the socket of injectWS, %s', async (order) => {
    const { server, closes, staysOpen } = await start(order)
    server.get('/chat', { websocket: true }, (socket, request) => {
      socket.on('message', () => socket.send(scopeOf(request).cursor.read()))
    })
    await server.ready()
    const socket = await server.injectWS('/chat')
    await staysOpen()
    expect(await replyOf(socket)).toBe('ada')
    socket.terminate()
    await closes('ada')
  })
})
