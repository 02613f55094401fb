import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { Agent } from 'node:http'
import { type AddressInfo, connect, createServer } from 'node:net'
import { createInterface } from 'node:readline'
import { PGlite } from '@electric-sql/pglite'
import { describe, expect, it, onTestFinished } from 'vitest'
import type { Order } from '../../examples/orders/modules/orders.js'
import { gate, type Untyped } from '../support/helpers.js'
import { scratch } from '../support/projects.js'
import { answerTo, send } from './client.js'

const CLIENTS = 50

function launch(env: Record<string, string>) {
  const child = spawn(process.execPath, ['.build/examples/orders/main.js'], {
    env: { ...process.env, PORT: '0', DATA_DIR: 'memory://', LOG_LEVEL: 'info', ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  onTestFinished(() => void child.kill('SIGKILL'))
  const log: Untyped[] = []
  const url = new Promise<string>((resolve) =>
    createInterface(child.stdout).on('line', (line) => {
      log.push(JSON.parse(line))
      if (log.at(-1).msg === 'ready') resolve(log.at(-1).url)
    }),
  )
  return { child, log, url, exited: once(child, 'close') }
}

const withMessage = (log: Untyped[], message: string) => log.filter(({ msg }) => msg === message)
const billsOf = (entries: Order[]) => entries.map(({ customer, cents }) => `${customer}: ${cents}`).sort()

describe('the orders program', () => {
  it('answers every request that it accepted, and stores every charge, when SIGTERM comes under load', async () => {
    const dataDir = scratch('orders-data', {})
    const { child, log, url, exited } = launch({ DATA_DIR: dataDir })
    const address = await url
    expect(address).toMatch(/^http:\/\/127\.0\.0\.1:/)

    const placed: Order[] = []
    const busy = gate()
    /** Orders on one connection until it is turned away, and says how. It never closes that connection. */
    async function keepOrdering(user: string): Promise<unknown> {
      const agent = new Agent({ keepAlive: true, maxSockets: 1 })
      for (;;) {
        const answer = await answerTo(send(`${address}/orders`, user, { sku: 'needle', quantity: 1 }, agent)).catch(
          (error: NodeJS.ErrnoException) => ({ status: error.code, body: undefined }),
        )
        if (answer.status !== 201) return answer.status
        if (placed.push(answer.body) === 3 * CLIENTS) busy.open()
      }
    }
    const clients = Promise.all(Array.from({ length: CLIENTS }, (_, index) => keepOrdering(`user-${index}`)))
    await Promise.race([busy.opened, clients])
    child.kill('SIGTERM')

    // It would exit with 1 if the server took more than its ten seconds.
    expect(await exited).toEqual([0, null])
    for (const end of await clients) expect([503, 'ECONNREFUSED', 'ECONNRESET', 'EPIPE']).toContain(end)
    expect(log.at(-1).msg).toBe('stopped')

    const duringShutdown = log.slice(log.findIndex(({ msg }) => msg === 'stopping'))
    expect(withMessage(duringShutdown, 'charged').length).toBeGreaterThan(0)
    expect(new Set(placed.map(({ customer }) => customer)).size).toBe(CLIENTS)
    expect(withMessage(log, 'incoming request')).toHaveLength(placed.length)

    const db = await PGlite.create(dataDir)
    const { rows: stored } = await db.query<Order>('select * from orders order by id')
    await db.close()
    expect(stored).toEqual(placed.sort((left, right) => left.id - right.id))
    expect(billsOf(withMessage(log, 'charged'))).toEqual(billsOf(stored))
  })

  it('stops cleanly although a connection has sent nothing', async () => {
    const { child, url, exited } = launch({})
    const silent = connect(Number(new URL(await url).port), '127.0.0.1')
    await once(silent, 'connect')
    // The server takes connections in order, so after this answer it has the silent one.
    await answerTo(send(`${await url}/orders`, 'ada'))
    child.kill('SIGTERM')
    expect(await exited).toEqual([0, null])
  })

  it('finds its orders again after a restart', async () => {
    const env = { DATA_DIR: scratch('orders-restart', {}) }
    const first = launch(env)
    const { body } = await answerTo(send(`${await first.url}/orders`, 'ada', { sku: 'loom', quantity: 1 }))
    first.child.kill('SIGINT')
    expect(await first.exited).toEqual([0, null])
    expect(await answerTo(send(`${await launch(env).url}/orders`, 'ada'))).toEqual({ status: 200, body: [body] })
  })

  it('exits with 1, and says why, when its port is taken', async () => {
    await using squatter = createServer().listen(0, '127.0.0.1')
    await once(squatter, 'listening')
    const { log, exited } = launch({ PORT: String((squatter.address() as AddressInfo).port) })
    expect(await exited).toEqual([1, null])
    expect(withMessage(log, 'could not start')).toMatchObject([
      { err: { message: expect.stringMatching(/"http".*EADDRINUSE/) } },
    ])
  })
})
