import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { request } from 'node:http'
import { createInterface } from 'node:readline'
import { pino } from 'pino'
import { describeGraph, toMermaid } from 'typed-needle'
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest'
import { createShop, type Shop } from '../../examples/orders/registry.js'
import { createServer } from '../../examples/orders/server.js'
import { gate, type Untyped } from '../support/helpers.js'

const logged: Untyped[] = []
const registry = createShop(pino({ level: 'debug' }, { write: (line) => logged.push(JSON.parse(line)) }))
let shop: Shop
let api: Awaited<ReturnType<typeof serve>>

async function call(address: string, user: string, path: string, body?: unknown) {
  const response = await fetch(address + path, {
    headers: { 'x-user': user, 'content-type': 'application/json' },
    ...(body !== undefined && { method: 'POST', body: typeof body === 'string' ? body : JSON.stringify(body) }),
  })
  return { status: response.status, body: (await response.json()) as Untyped }
}

async function serve(started: Shop) {
  const server = createServer(started)
  const address = await server.listen({ host: '127.0.0.1', port: 0 })
  return { server, address, call: call.bind(undefined, address), [Symbol.asyncDispose]: () => server.close() }
}

/** A fork on the same database, which takes a second to start, with another payment gateway. */
const withGateway = (charge: (customer: string, cents: number) => Promise<void>) =>
  registry.fork().registerValue('storage.db', shop.storage.db).registerValue('payments.gateway', { charge })

const stockOf = async (sku: string) =>
  (await api.call('anyone', '/products')).body.find((product: Untyped) => product.sku === sku).stock

beforeAll(async () => {
  shop = await registry.start()
  api = await serve(shop)
})

afterAll(async () => {
  await api.server.close()
  await shop.dispose()
})

describe('the orders API', () => {
  it('places, logs and finds an order, for its owner only', async () => {
    const user = "o'hara'); drop table orders; --"
    const { status, body } = await api.call(user, '/orders', { sku: 'thread', quantity: 2 })
    expect([status, body]).toEqual([
      201,
      { id: expect.any(Number), customer: user, sku: 'thread', quantity: 2, cents: 640 },
    ])
    expect(await api.call(user, `/orders/${body.id}`)).toEqual({ status: 200, body })
    expect((await api.call('other', `/orders/${body.id}`)).status).toBe(404)
    expect(logged[0]).toMatchObject({ name: 'orders.checkout', method: 'place', args: ['thread', 2] })
  })

  it('never mixes the users of 200 concurrent requests', async () => {
    const users = Array.from({ length: 200 }, (_, index) => `user-${index}`)
    const placed = await Promise.all(users.map((user) => api.call(user, '/orders', { sku: 'needle', quantity: 1 })))
    const listed = await Promise.all(users.map((user) => api.call(user, '/orders')))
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
    expect(await api.call(user, path, body)).toEqual({ status, body: { error: expect.stringContaining(reason) } })
  })

  it('rolls a failed request back', async () => {
    expect((await api.call('spender', '/orders', { sku: 'loom', quantity: 2 })).status).toBe(402)
    expect([await stockOf('loom'), (await api.call('spender', '/orders')).body]).toEqual([3, []])
  })

  it('uses a gateway that was swapped in through a fork, and hides its failure', async () => {
    const charge = vi.fn(() => Promise.reject(new Error('secret')))
    await using forked = await serve(withGateway(charge))
    expect(await forked.call('forked', '/orders', { sku: 'loom', quantity: 1 })).toEqual({
      status: 500,
      body: { error: 'Internal error.' },
    })
    expect([charge.mock.calls, await stockOf('loom')]).toEqual([[['forked', 90_000]], 3])
    expect((await api.call('forked', '/orders', { sku: 'thread', quantity: 1 })).status).toBe(201)
  })

  it('closes the scope of an aborted request, and rolls it back', async () => {
    const [charging, gone, closed] = [gate(), gate(), gate()]
    const fork = withGateway(() => (charging.open(), gone.opened)).register('catalog.stock', (c) => c.stock, {
      model: 'scoped',
      dispose: closed.open,
    })
    await using forked = await serve(fork)
    forked.server.server.once('connection', (socket) => socket.once('close', gone.open))
    const client = request(`${forked.address}/orders`, {
      method: 'POST',
      headers: { 'x-user': 'quitter', 'content-type': 'application/json' },
    })
    client.on('error', () => {}).end(JSON.stringify({ sku: 'loom', quantity: 1 }))
    await charging.opened
    client.destroy()
    await closed.opened
    // These would wait for ever behind a transaction that was left open.
    expect([await stockOf('loom'), (await api.call('quitter', '/orders')).body]).toEqual([3, []])
  })

  it('has the graph that the manual shows', async () => {
    await api.call('grapher', '/orders', { sku: 'thread', quantity: 1 })
    expect(readFileSync('docs/examples.md', 'utf8')).toContain(toMermaid(describeGraph(shop)))
  })

  it('listens on loopback, and stops cleanly on SIGTERM', async ({ onTestFinished }) => {
    const child = spawn(process.execPath, ['.build/examples/orders/main.js'], {
      env: { ...process.env, PORT: '0', LOG_LEVEL: 'info' },
    })
    onTestFinished(() => void child.kill('SIGKILL'))
    const exited = once(child, 'exit')
    const messages: string[] = []
    for await (const line of createInterface(child.stdout)) {
      const { msg, address } = JSON.parse(line)
      messages.push(msg)
      if (msg !== 'listening') continue
      expect(address).toMatch(/^http:\/\/127\.0\.0\.1:/)
      expect((await call(address, 'u', '/orders', { sku: 'needle', quantity: 1 })).status).toBe(201)
      child.kill('SIGTERM')
    }
    expect([messages, await exited]).toEqual([
      ['listening', 'stopping', 'stopped'],
      [0, null],
    ])
  })
})
