import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { Agent, request } from 'node:http'
import { connect } from 'node:net'
import { text } from 'node:stream/consumers'
import type { FastifyRequest } from 'fastify'
import { pino } from 'pino'
import { checkWiring, describeGraph, toMermaid } from 'typed-needle'
import { afterAll, beforeAll, describe, expect, expectTypeOf, it, vi } from 'vitest'
import type { Routes } from '../../examples/orders/modules/http.js'
import type { Checkout } from '../../examples/orders/modules/orders.js'
import type { Gateway } from '../../examples/orders/modules/payments.js'
import { createShop } from '../../examples/orders/registry.js'
import { gate, tick, type Untyped } from '../support/helpers.js'
import { answerTo, send } from './client.js'

const logged: Untyped[] = []
const registry = createShop(
  { port: 0, dataDir: 'memory://', limitCents: 100_000 },
  pino({ level: 'debug' }, { write: (line) => logged.push(JSON.parse(line)) }),
)
let shop: Awaited<ReturnType<typeof registry.start>>

const call = ({ http }: { http: { url: string } }, user: string, path: string, body?: unknown) =>
  answerTo(send(http.url + path, user, body))

/** A fork with its own server and payment gateway. It shares the database, which takes seconds to start. */
const withGateway = (charge: Gateway['charge']) =>
  registry
    .fork()
    .registerValue('storage.db', shop.storage.db, { replace: true })
    .registerValue('payments.gateway', { charge }, { replace: true })

/** Starts a fork whose charges go through when the test says so. */
async function withSlowGateway() {
  const [charging, charged, closing, gone] = [gate(), gate(), gate(), gate()]
  const probe: Routes = async (server) => {
    server.server.on('connection', (socket) => socket.on('close', gone.open))
    server.addHook('preClose', async () => closing.open())
  }
  const forked = await withGateway(() => (charging.open(), charged.opened))
    .namespace('routes', (group) => group.registerValue('probe', probe))
    .start()
  return { forked, charging: charging.opened, closing: closing.opened, gone: gone.opened, charge: charged.open }
}

const stockOf = async (sku: string) =>
  (await call(shop, 'anyone', '/products')).body.find((product: Untyped) => product.sku === sku).stock

beforeAll(async () => {
  shop = await registry.start()
})

afterAll(() => shop.dispose())

describe('the orders API', () => {
  it('can build every service, the scoped ones too', async () => {
    const forked = registry.fork().registerValue('storage.db', shop.storage.db, { replace: true })
    await expect(checkWiring(forked, { user: 'test' })).resolves.toBeUndefined()
  })

  it('fails that check when a scoped service cannot be built', async () => {
    const broken = withGateway(async () => {}).register(
      'catalog.stock',
      () => {
        throw new Error('no shelf')
      },
      { replace: true },
    )
    await expect(checkWiring(broken, { user: 'test' })).rejects.toThrow(/has 1 fault.*catalog\.stock.*no shelf/s)
  })

  it('places, logs and finds an order, for its owner only', async () => {
    const user = "o'hara'); drop table orders; --"
    const { status, body } = await call(shop, user, '/orders', { sku: 'thread', quantity: 2 })
    expect([status, body]).toEqual([
      201,
      { id: expect.any(Number), customer: user, sku: 'thread', quantity: 2, cents: 640 },
    ])
    expect(await call(shop, user, `/orders/${body.id}`)).toEqual({ status: 200, body })
    expect((await call(shop, 'other', `/orders/${body.id}`)).status).toBe(404)
    expect(logged).toContainEqual(
      expect.objectContaining({ name: 'orders.checkout', method: 'place', args: ['thread', 2] }),
    )
  })

  it('never mixes the users of 200 concurrent requests', async () => {
    const users = Array.from({ length: 200 }, (_, index) => `user-${index}`)
    const placed = await Promise.all(users.map((user) => call(shop, user, '/orders', { sku: 'needle', quantity: 1 })))
    const listed = await Promise.all(users.map((user) => call(shop, user, '/orders')))
    expect(placed.map(({ body }) => body.customer)).toEqual(users)
    expect(listed.map(({ body }) => body)).toEqual(placed.map(({ body }) => [body]))
    expect(await stockOf('needle')).toBe(800)
  })

  it.each([
    [401, '', '/orders', undefined, 'x-user'],
    [400, 'u', '/orders', { sku: 'needle' }, "required property 'quantity'"],
    [400, 'u', '/orders', { sku: 'needle', quantity: -1 }, 'quantity must be >= 1'],
    [400, 'u', '/orders', { sku: 'a\0b', quantity: 1 }, 'sku must match'],
    [400, 'u', '/orders', '{', 'not valid JSON'],
    [400, 'u', '/orders/99999999999', undefined, 'id must be <='],
    [422, 'u', '/orders', { sku: 'pin', quantity: 1 }, 'no product "pin"'],
    [409, 'u', '/orders', { sku: 'loom', quantity: 4 }, 'Only 3'],
  ])('answers %i with the reason', async (status, user, path, body, reason) => {
    expect(await call(shop, user, path, body)).toEqual({ status, body: { error: expect.stringContaining(reason) } })
  })

  it('rolls a failed request back', async () => {
    expect((await call(shop, 'spender', '/orders', { sku: 'loom', quantity: 2 })).status).toBe(402)
    expect([await stockOf('loom'), (await call(shop, 'spender', '/orders')).body]).toEqual([3, []])
  })

  it('uses a gateway that was swapped in through a fork, and hides its failure', async () => {
    const charge = vi.fn(() => Promise.reject(new Error('secret')))
    await using forked = await withGateway(charge).start()
    expect(await call(forked, 'forked', '/orders', { sku: 'loom', quantity: 1 })).toEqual({
      status: 500,
      body: { error: 'Internal error.' },
    })
    expect([charge.mock.calls, await stockOf('loom')]).toEqual([[['forked', 90_000]], 3])
    expect((await call(shop, 'forked', '/orders', { sku: 'thread', quantity: 1 })).status).toBe(201)
  })

  it('serves the routes that another module adds to the group', async () => {
    await using forked = await withGateway(async () => {})
      .namespace('routes', (group) =>
        group.registerValue('me', async (server) => void server.get('/me', ({ scope }) => [scope.user])),
      )
      .start()
    expect(await call(forked, 'ada', '/me')).toEqual({ status: 200, body: ['ada'] })
  })

  it("types a request's scope", () => {
    expectTypeOf<FastifyRequest['scope']['orders']['checkout']>().toEqualTypeOf<Checkout>()
  })

  it('keeps the order of a client that leaves during the charge', async () => {
    const { forked, charging, gone, charge } = await withSlowGateway()
    const client = send(`${forked.http.url}/orders`, 'quitter', { sku: 'thread', quantity: 3 }).on('error', () => {})
    await charging
    client.destroy()
    await gone
    charge()
    await forked.dispose()
    expect((await call(shop, 'quitter', '/orders')).body).toMatchObject([{ sku: 'thread', quantity: 3, cents: 960 }])
  })

  it('answers a keep-alive request that is in flight at shutdown, and does not wait out its idle time', async () => {
    const { forked, charging, closing, charge } = await withSlowGateway()
    const agent = new Agent({ keepAlive: true })
    const answer = answerTo(send(`${forked.http.url}/orders`, 'stayer', { sku: 'thread', quantity: 1 }, agent))
    await charging
    // Fastify's idle time is 72 seconds, so a server that waited for it would overrun this.
    const disposed = forked.dispose({ timeout: 30_000 })
    await closing
    await tick(50) // The server closes the connections that are idle now.
    charge()
    expect((await answer).status).toBe(201)
    await expect(disposed).resolves.toBeUndefined()
  })

  it('keeps its services open for a request whose body arrives during the shutdown', async () => {
    const { forked, closing, charge } = await withSlowGateway()
    const headers = { 'x-user': 'dawdler', 'content-type': 'application/json', expect: '100-continue' }
    const client = request(`${forked.http.url}/orders`, { method: 'POST', headers, agent: false })
    await once(client, 'continue')
    const disposed = forked.dispose()
    await closing
    charge()
    expect((await answerTo(client.end(JSON.stringify({ sku: 'thread', quantity: 1 })))).status).toBe(201)
    await disposed
  })

  it('answers pipelined requests, since no transaction waits for a response', async () => {
    const order = JSON.stringify({ sku: 'thread', quantity: 1 })
    const headers = 'host: shop\r\nx-user: piper\r\ncontent-type: application/json'
    const socket = connect(Number(new URL(shop.http.url).port), '127.0.0.1')
    await once(socket, 'connect')
    socket.write(
      `POST /orders HTTP/1.1\r\n${headers}\r\ncontent-length: ${order.length}\r\n\r\n${order}` +
        `GET /products HTTP/1.1\r\n${headers}\r\nconnection: close\r\n\r\n`,
    )
    expect((await text(socket)).match(/HTTP\/1.1 \d+/g)).toEqual(['HTTP/1.1 201', 'HTTP/1.1 200'])
  })

  it('has the graph that the manual shows', async () => {
    await call(shop, 'grapher', '/orders', { sku: 'thread', quantity: 1 })
    expect(readFileSync('docs/examples.md', 'utf8')).toContain(toMermaid(describeGraph(shop)))
  })
})
