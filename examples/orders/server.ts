import fastify, { type FastifyInstance, type FastifyReply } from 'fastify'
import type { ScopeOf } from 'typed-needle'
import { Refusal } from './refusal.js'
import type { Shop } from './registry.js'

const NEW_ORDER = {
  type: 'object',
  required: ['sku', 'quantity'],
  properties: {
    sku: { type: 'string', pattern: '^[\\w-]{1,40}$' },
    quantity: { type: 'integer', minimum: 1, maximum: 1000 },
  },
}

const ORDER_ID = { type: 'object', properties: { id: { type: 'integer', minimum: 1, maximum: 2 ** 31 - 1 } } }

export function createServer(shop: Shop): FastifyInstance {
  const server = fastify()
  const log = shop.logFor('http')

  /** Runs one request in a scope of its own. Leaving the function closes it, whatever happened. */
  async function inScope<Result>(
    reply: FastifyReply,
    work: (scope: ScopeOf<Shop>) => Promise<Result>,
  ): Promise<Result> {
    // The header is trusted as it stands: this is where a real service would authenticate.
    const user = reply.request.headers['x-user']
    if (typeof user !== 'string' || user === '') throw new Refusal(401, 'Say who you are in the x-user header.')
    await using scope = shop.createScope({ user })
    const result = await work(scope)
    // A client that has gone will never learn of its order.
    if (!reply.raw.destroyed) await scope.storage.transaction.commit()
    return result
  }

  server.get('/products', (_, reply) => inScope(reply, ({ catalog }) => catalog.stock.list()))
  server.get('/orders', (_, reply) => inScope(reply, ({ orders }) => orders.book.list()))
  server.get<{ Params: { id: number } }>('/orders/:id', { schema: { params: ORDER_ID } }, ({ params }, reply) =>
    inScope(reply, ({ orders }) => orders.book.find(params.id)),
  )
  server.post<{ Body: { sku: string; quantity: number } }>(
    '/orders',
    { schema: { body: NEW_ORDER } },
    ({ body }, reply) => inScope(reply.code(201), ({ orders }) => orders.checkout.place(body.sku, body.quantity)),
  )

  server.setErrorHandler<Error & { statusCode?: number }>((error, _, reply) => {
    const { statusCode = 500 } = error
    if (statusCode >= 500) log.error({ err: error }, 'request failed')
    return reply.code(statusCode).send({ error: statusCode < 500 ? error.message : 'Internal error.' })
  })
  return server
}
