import { expectTypeOf } from 'expect-type'
import fastify, { type FastifyInstance, type FastifyRequest } from 'fastify'
import type { Container, ScopeOf } from 'typed-needle'
import { requestScopes } from 'typed-needle/fastify'
import { pending, undeclared } from './applications.js'

declare module 'fastify' {
  interface FastifyRequest {
    scope: ScopeOf<typeof app>
  }
}

// The server is a service of the very application that `request.scope` is declared with.
const http = (needs: Container<{}, { user: string }>) =>
  needs.registerAsync('http', async () => {
    const server = fastify()
    server.register(requestScopes(needs, (request) => ({ user: request.id })))
    server.get('/', (request) => request.scope.billing.cart)
    await server.listen()
    return { close: () => server.close() }
  })

export const app = await pending.require(http).start()

const server: FastifyInstance = fastify()
server.register(
  requestScopes(
    app,
    (request) => {
      expectTypeOf(request).toEqualTypeOf<FastifyRequest>()
      return { user: 'ada' }
    },
    {
      onError: (error, request) =>
        expectTypeOf([error, request] as const).toEqualTypeOf<readonly [unknown, FastifyRequest]>(),
    },
  ),
)
server.get<{ Params: { id: string } }>('/:id', (request) => {
  expectTypeOf(request.scope).toEqualTypeOf<ScopeOf<typeof app>>()
  expectTypeOf(request.scope.billing.cart.owner).toEqualTypeOf<string>()
  // @ts-expect-error there is no such service
  void request.scope.billing.basket
})
server.addHook('preHandler', async (request) => void expectTypeOf(request.scope).toEqualTypeOf<ScopeOf<typeof app>>())

export const plugin = requestScopes(undeclared)
fastify({ http2: true }).register(plugin)

requestScopes(undeclared, undefined, { openAt: 'handler' })
requestScopes(undeclared, undefined, { openAt: 'onRequest' })
// @ts-expect-error there is no such moment
requestScopes(undeclared, undefined, { openAt: 'preHandler' })

// An application may use the name for something else, such as an OAuth scope.
server.get('/health', { config: { scope: false } }, () => 'ok')
server.get('/orders', { config: { scope: 'orders:read' } }, () => 'ok')

server.get('/', (request) => expectTypeOf(plugin.keepOpen(request, async () => 1)).toEqualTypeOf<Promise<number>>())
expectTypeOf(plugin.idle()).toEqualTypeOf<Promise<void>>()
