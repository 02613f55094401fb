import { createServer } from 'node:http'
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { initTRPC } from '@trpc/server'
import { createExpressMiddleware } from '@trpc/server/adapters/express'
import express, { type ErrorRequestHandler, type Express, type Request } from 'express'
import { describe, expect, it, vi } from 'vitest'
import { ArgumentError, createRegistry } from '../../src/index.js'
import { requestScopes, type Scoped } from '../../src/integrations/express.js'
import { fail, rejectionOf, thrownBy, tick, untyped } from '../support/helpers.js'
import { application, type AppScope, aWhile, pausing, until } from './servers/application.js'
import { clientOf } from './servers/client.js'
import { listen } from './servers/frameworks.js'

async function start(
  declare: (site: Express, scoped: Scoped<AppScope>) => unknown,
  values: () => { user: string } | Promise<{ user: string }> = async () => ({ user: 'ada' }),
) {
  const fixture = application()
  const scoped = requestScopes(fixture.app, values)
  const site = express()
  declare(site, scoped)
  const { server } = await listen(createServer(site), scoped)
  return { ...fixture, client: clientOf(server) }
}

const explain: ErrorRequestHandler = (error: Error, request, response, next) =>
  void response.status(418).send(error.message)

describe("Express's scope", () => {
  it('is shared by the scoped handlers of a request, across routers and other middleware', async () => {
    const { client, closes, seen } = await start((site, scoped) => {
      const router = express.Router().post(
        '/',
        scoped((scope, request, response) => response.json([response.locals.cursor === scope.cursor, request.body])),
      )
      const remember = scoped((scope, request, response, next) => {
        response.locals.cursor = scope.cursor
        next()
      })
      site.use(remember).use(express.json()).use('/work', router)
    })
    expect(await client.send({ method: 'POST', body: '[1]' })).toMatchObject({ body: '[true,[1]]' })
    await closes('ada')
    expect(seen.opened).toBe(1)
  })

  it('stays open after the answer, under middleware that works on', async () => {
    const { handle, resume } = pausing()
    const { client, closes, staysOpen } = await start((site, scoped) => {
      site.use(
        scoped(async (scope, request, response, next) => {
          next()
          await handle(scope)
        }),
      )
      site.use(scoped((scope, request, response) => response.send('early')))
    })
    expect(await client.send()).toMatchObject({ body: 'early' })
    await staysOpen()
    resume()
    await closes('ada')
  })

  it('stays open for a handler that answers from a callback', async () => {
    const { client, closes } = await start((site, scoped) =>
      site.use(scoped((scope, request, response) => void setTimeout(() => response.send(scope.cursor.read()), 20))),
    )
    expect(await client.send()).toMatchObject({ body: 'ada' })
    await closes('ada')
  })

  it('opens and closes when the client left before the first scoped handler', async () => {
    const { pause, paused, resume } = pausing()
    const { client, closes } = await start((site, scoped) => {
      site.use((request, response, next) => void pause().then(() => next()))
      site.use(scoped((scope) => tick(10).then(() => scope.cursor.read())))
    })
    const request = client.begin()
    await paused
    await request.leave()
    resume()
    await closes('ada')
  })

  it('opens anew for a handler, if the client left during plain middleware and so closed the first', async () => {
    const { pause, paused, resume } = pausing()
    const { client, closes } = await start((site, scoped) => {
      site.use(scoped((scope, request, response, next) => next(void scope.cursor.read())))
      site.use((request, response, next) => void pause().then(() => next()))
      site.use(scoped((scope) => tick(10).then(() => scope.cursor.read())))
    })
    const request = client.begin()
    await paused
    await request.leave()
    await closes('ada')
    resume()
    await closes('ada', 'ada')
  })

  it('stays open under a tRPC procedure whose client has gone, by keepOpen', async () => {
    const { handle, paused, resume } = pausing()
    const { client, closes, staysOpen } = await start((site, scoped) => {
      const trpc = initTRPC.context<{ scope: AppScope; request: Request }>().create()
      const procedure = trpc.procedure.use(({ ctx, next }) => scoped.keepOpen(ctx.request, () => next()))
      const router = trpc.router({ work: procedure.query(({ ctx }) => handle(ctx.scope)) })
      site.use(
        scoped((scope, request, response, next) =>
          createExpressMiddleware({ router, createContext: () => ({ scope, request }) })(request, response, next),
        ),
      )
    })
    const request = client.begin()
    await paused
    await request.leave()
    await staysOpen()
    resume()
    await closes('ada')
  })

  it('cannot be kept open once it has closed, or without a request', async () => {
    const { app } = application()
    const scoped = requestScopes(app, () => ({ user: 'ada' }))
    const answered = {}
    scoped(() => {})(untyped(answered), untyped({}), vi.fn())
    await scoped.idle()
    for (const request of [answered, {}, undefined]) {
      const error = await rejectionOf(scoped.keepOpen(untyped(request), () => {}))
      expect(error).toBeInstanceOf(ArgumentError)
      expect(error.message).toBe('keepOpen needs a request whose scope is open.')
    }
  })

  it.each([
    ['no events', () => ({})],
    ['events that never come', () => ({ on() {} })],
  ])('lasts as long as the handler, for a mock request with no socket and a response with %s', async (_, mock) => {
    const { app, closes, staysOpen } = application()
    const { handle, resume } = pausing()
    const [json, next] = [vi.fn(), vi.fn()]
    const scoped = requestScopes(app, () => ({ user: 'ada' }))
    const handler = scoped(async (scope, request, response) => response.json(await handle(scope)))
    handler(untyped({ headers: {} }), untyped({ ...mock(), json }), next)
    await staysOpen()
    resume()
    await closes('ada')
    expect([json.mock.calls, next.mock.calls]).toEqual([[['ada']], []])
  })

  it('outlasts the source of an awaited pipeline whose client has gone', async () => {
    const { stream, resume } = pausing()
    const { client, closes, staysOpen } = await start((site, scoped) =>
      site.use(scoped((scope, request, response) => pipeline(Readable.from(stream(scope)), response))),
    )
    const request = client.begin()
    await request.firstChunk()
    await request.leave()
    await staysOpen()
    resume()
    await closes('ada')
  })

  it('does not wait for a source that also feeds others', async () => {
    const feed = new Readable({ read() {} }).resume()
    const { client, seen } = await start((site, scoped) =>
      site.use(
        scoped((scope, request, response) => {
          feed.pipe(response)
          feed.push('news')
          response.on('close', () => feed.resume())
        }),
      ),
    )
    const request = client.begin()
    await request.firstChunk()
    await request.leave()
    await until(() => expect(seen.disposeCalls).toEqual([1]))
  })
})

describe('a scoped Express handler', () => {
  it.each([
    ['throws', () => fail(new Error('Thrown.')), 'Thrown.'],
    ['rejects', () => Promise.reject(new Error('Rejected.')), 'Rejected.'],
    [
      'rejects without a reason',
      () => Promise.reject(),
      'A scoped handler or its values function failed without a reason.',
    ],
  ])('reaches the error middleware when it %s', async (_, handler, body) => {
    const { client } = await start((site, scoped) => site.use(scoped(handler)).use(explain))
    expect(await client.send()).toMatchObject({ status: 418, body })
  })

  it('must be a function', () => {
    const error = thrownBy(() => requestScopes(createRegistry())(untyped('/cart')))
    expect(error).toBeInstanceOf(ArgumentError)
    expect(error.message).toBe('A scoped handler must be a function, not "/cart".')
  })
})

describe('scoped error middleware', () => {
  const broken = () => fail(new Error('Broken.'))

  it('shares the scope of the handler that failed, and keeps it open after the answer', async () => {
    const { handle, resume } = pausing()
    const { client, closes, seen, staysOpen } = await start((site, scoped) =>
      site.use(scoped((scope) => fail(scope.cursor))).use(
        scoped.error((scope, error, request, response) => {
          response.status(503).json(error === scope.cursor)
          return handle(scope)
        }),
      ),
    )
    expect(await client.send()).toMatchObject({ status: 503, body: 'true' })
    await staysOpen()
    resume()
    await closes('ada')
    expect(seen.opened).toBe(1)
  })

  it('opens the scope for an error of plain middleware, and is skipped without an error', async () => {
    const { client, closes } = await start((site, scoped) =>
      site
        .use('/work', broken)
        .use(
          scoped.error((scope, error, request, response) => response.send(`${scope.cursor.read()} ${String(error)}`)),
        ),
    )
    expect(await client.send({ path: '/other' })).toMatchObject({ status: 404 })
    expect(await client.send()).toMatchObject({ body: 'ada Error: Broken.' })
    await aWhile()
    await closes('ada')
  })

  it('passes its own failure on', async () => {
    const { client } = await start((site, scoped) =>
      site
        .use(broken)
        .use(scoped.error(() => Promise.reject(new Error('Worse.'))))
        .use(explain),
    )
    expect(await client.send()).toMatchObject({ status: 418, body: 'Worse.' })
  })

  describe.each([
    ['throws', () => fail(new Error('Log in.'))],
    ['rejects', () => Promise.reject(new Error('Log in.'))],
  ])('is passed by when the values function %s', (_, refuse) => {
    it.each([
      ['/scoped', 'Log in.'],
      ['/plain', 'Broken.'],
    ])('for %s, which leaves the first error as it is', async (path, body) => {
      const [values, handler] = [vi.fn<() => Promise<never>>(refuse), vi.fn()]
      const { client } = await start(
        (site, scoped) =>
          site.use('/scoped', scoped(handler)).use('/plain', broken).use(scoped.error(handler)).use(explain),
        values,
      )
      expect(await client.send({ path })).toMatchObject({ status: 418, body })
      expect([values.mock.calls.length, handler.mock.calls.length]).toEqual([1, 0])
    })
  })

  it('must be a function', () => {
    const error = thrownBy(() => requestScopes(createRegistry()).error(untyped(500)))
    expect(error).toBeInstanceOf(ArgumentError)
    expect(error.message).toBe('A scoped error handler must be a function, not 500.')
  })
})
