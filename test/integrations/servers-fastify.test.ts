import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import { once } from 'node:events'
import { connect } from 'node:http2'
import { Readable } from 'node:stream'
import { text } from 'node:stream/consumers'
import { connect as connectSecurely } from 'node:tls'
import fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { ArgumentError, createRegistry } from '../../src/index.js'
import { requestScopes } from '../../src/integrations/fastify.js'
import { fail, gate, rejectionOf, thrownBy, tick, untyped } from '../support/helpers.js'
import { application, pausing, until } from './servers/application.js'
import { clientOf } from './servers/client.js'
import { loggingFastify, scopeOf, webStreamOf } from './servers/frameworks.js'

const read = (request: object) => scopeOf(request).cursor.read()

async function start(declare: (server: FastifyInstance) => unknown) {
  const fixture = application()
  const { server, logged } = loggingFastify()
  server.register(requestScopes(fixture.app, () => ({ user: 'ada' })))
  declare(server)
  await server.listen({ port: 0, host: '127.0.0.1' })
  return { ...fixture, server, logged, client: clientOf(server.server) }
}

type Slow = (request: FastifyRequest) => Promise<void>

const answer = async (request: FastifyRequest) => ({ user: read(request) })
const passOn = (_: FastifyRequest, reply: FastifyReply) => reply.callNotFound()
const refuse = () => fail(new Error('No.'))

describe("Fastify's scope", () => {
  it.each<[string, (server: FastifyInstance, slow: Slow) => unknown]>([
    ['an onRequest hook', (server, slow) => server.addHook('onRequest', slow).get('/work', answer)],
    ['a preParsing hook', (server, slow) => server.get('/work', { preParsing: slow }, answer)],
    ['a preValidation hook', (server, slow) => server.get('/work', { preValidation: slow }, answer)],
    ['a preHandler hook', (server, slow) => server.get('/work', { preHandler: slow }, answer)],
    ['a preSerialization hook', (server, slow) => server.addHook('preSerialization', slow).get('/work', answer)],
    ['an onSend hook', (server, slow) => server.addHook('onSend', slow).get('/work', answer)],
    ['an onError hook', (server, slow) => server.addHook('onError', slow).get('/work', refuse)],
    ['an error handler', (server, slow) => server.setErrorHandler((_, request) => slow(request)).get('/work', refuse)],
    [
      'the error handler behind one that failed',
      (server, slow) =>
        server.setErrorHandler((_, request) => slow(request)).get('/work', { errorHandler: refuse }, refuse),
    ],
    ['a not-found handler', (server, slow) => server.setNotFoundHandler(slow)],
    [
      'a not-found handler that callNotFound reaches',
      (server, slow) => server.setNotFoundHandler(slow).get('/work', passOn),
    ],
    [
      'a hook of a not-found handler that callNotFound reaches',
      (server, slow) => server.setNotFoundHandler({ preHandler: slow }, answer).get('/work', passOn),
    ],
    ['a handler that answers nothing', (server, slow) => server.get('/work', slow)],
    ['a handler in a plugin', (server, slow) => server.register(async (inner) => void inner.get('/work', slow))],
  ])('stays open under %s whose client has gone', async (_, declare) => {
    const { handle, paused, resume } = pausing()
    const { client, closes, staysOpen } = await start((server) =>
      declare(server, async (request) => void (await handle(scopeOf(request)))),
    )
    const request = client.begin()
    await paused
    await request.leave()
    await staysOpen()
    resume()
    await closes('ada')
  })

  it.each<[string, (server: FastifyInstance, slow: Slow) => unknown]>([
    [
      'a handler that works on',
      (server, slow) =>
        server.get('/work', async (request, reply) => {
          reply.send('early')
          await slow(request)
        }),
    ],
    [
      'a handler that awaits its stream and works on',
      (server, slow) =>
        server.get('/work', async (request, reply) => {
          await reply.send(Readable.from(['early']))
          await slow(request)
        }),
    ],
    [
      'the second of two onResponse hooks',
      (server, slow) =>
        server
          .addHook('onResponse', () => tick(5))
          .addHook('onResponse', slow)
          .get('/work', () => 'early'),
    ],
  ])('stays open after the answer under %s', async (_, declare) => {
    const { handle, resume } = pausing()
    const { client, closes, staysOpen } = await start((server) =>
      declare(server, async (request) => void (await handle(scopeOf(request)))),
    )
    expect(await client.send()).toMatchObject({ body: 'early' })
    await staysOpen()
    resume()
    await closes('ada')
  })

  it('stays open for a handler that answers from a callback', async () => {
    const { client, closes } = await start((server) =>
      server.get('/work', (request, reply) => void setTimeout(() => void reply.send(read(request)), 20)),
    )
    expect(await client.send()).toMatchObject({ body: 'ada' })
    await closes('ada')
  })

  it('opens anew for the handler, if the client left during a hook with a callback and so closed the first', async () => {
    const { pause, paused, resume } = pausing()
    const { client, closes } = await start((server) =>
      server.get(
        '/work',
        { preHandler: (request, reply, done) => void pause().then(() => done()), onRequest: answer },
        (request) => tick(10).then(() => read(request)),
      ),
    )
    const request = client.begin()
    await paused
    await request.leave()
    await closes('ada')
    resume()
    await closes('ada', 'ada')
  })

  const sendsWebStreams = Number.parseInt(fastify().version) >= 5
  const bodies: [string, (chunks: AsyncGenerator<string>) => unknown][] = [
    ['a Node stream', (chunks) => Readable.from(chunks)],
    ['a web stream', webStreamOf],
    ['a Response', (chunks) => new Response(webStreamOf(chunks))],
  ]

  describe.each(sendsWebStreams ? bodies : bodies.slice(0, 1))('with %s for a body', (_, bodyOf) => {
    it('closes after the whole of it', async () => {
      const { stream, resume } = pausing()
      const { client, closes } = await start((server) =>
        server.get('/work', (request) => bodyOf(stream(scopeOf(request)))),
      )
      resume()
      expect(await client.send()).toMatchObject({ status: 200, body: 'ada 1,ada 2' })
      await closes('ada')
    })

    it.each<[string, (reply: FastifyReply, body: unknown) => unknown]>([
      ['a handler', (reply, body) => reply.send(body)],
      ['an async handler', async (reply, body) => reply.send(body)],
    ])('closes once the source has stopped, if %s returned the reply and the client left', async (_, send) => {
      const { stream, resume } = pausing()
      const { client, closes, staysOpen } = await start((server) =>
        server.get('/work', (request, reply) => send(reply, bodyOf(stream(scopeOf(request))))),
      )
      const request = client.begin()
      await request.firstChunk()
      await request.leave()
      await staysOpen()
      resume()
      await closes('ada')
    })
  })

  it('outlasts the stream that Fastify drains for a HEAD', async () => {
    const { stream, resume } = pausing()
    const { client, closes, staysOpen } = await start((server) =>
      server.get('/work', (request) => Readable.from(stream(scopeOf(request)))),
    )
    expect(await client.send({ method: 'HEAD' })).toMatchObject({ status: 200 })
    await staysOpen()
    resume()
    await closes('ada')
  })

  it('closes when a hook answers, and the handler does not run', async () => {
    const handler = vi.fn(answer)
    const { client, closes } = await start((server) =>
      server.get('/work', { preHandler: async (request, reply) => reply.code(403).send(read(request)) }, handler),
    )
    expect(await client.send()).toMatchObject({ status: 403, body: 'ada' })
    await closes('ada')
    expect(handler).not.toHaveBeenCalled()
  })

  it('closes when the body is refused', async () => {
    const { client, seen } = await start((server) => server.post('/work', answer))
    expect(await client.send({ method: 'POST', body: '{' })).toMatchObject({ status: 400 })
    await until(() => expect(seen.disposeCalls).toEqual([1]))
  })

  it('lasts as long as a hijacked reply', async () => {
    const { client, closes, staysOpen } = await start((server) =>
      server.get('/work', (request, reply) => void reply.hijack().raw.write(read(request))),
    )
    const request = client.begin()
    await request.firstChunk()
    await staysOpen()
    await request.leave()
    await closes('ada')
  })

  it('runs a thenable that a handler returns once', async () => {
    const then = vi.fn((fulfilled: (rows: string) => void) => fulfilled('rows'))
    // oxlint-disable-next-line unicorn/no-thenable
    const { client } = await start((server) => server.get('/work', () => ({ then })))
    expect(await client.send()).toMatchObject({ body: 'rows' })
    expect(then).toHaveBeenCalledOnce()
  })

  it('leaves the server as `this` of handlers and hooks', async () => {
    const receivers: unknown[] = []
    async function note(this: unknown) {
      receivers.push(this)
    }
    const { client, server } = await start((server) => server.get('/work', { preHandler: note }, note))
    await client.send()
    expect(receivers.map((receiver) => receiver === server)).toEqual([true, true])
  })

  it('works with inject', async () => {
    const { server, closes } = await start((server) => server.get('/work', answer))
    expect((await server.inject('/work')).json()).toEqual({ user: 'ada' })
    await closes('ada')
  })

  it('works over HTTP/2, where a client leaves by closing its stream', async () => {
    const { app, closes, staysOpen } = application()
    const { handle, paused, resume } = pausing()
    const server = fastify({ http2: true })
    server.register(requestScopes(app, (request) => ({ user: request.url })))
    server.get('/slow', (request) => handle(scopeOf(request))).get('/fast', read)
    const session = connect(await server.listen({ port: 0, host: '127.0.0.1' }))
    const slow = session.request({ ':path': '/slow' })
    await paused
    await once(slow.destroy(), 'close')
    await staysOpen()
    expect(await text(session.request({ ':path': '/fast' }))).toBe('/fast')
    await closes('/fast')
    resume()
    await closes('/fast', '/slow')
    session.close()
    await server.close()
  })
})

describe("Fastify's plugin", () => {
  it('applies to the plugin that registers it, so that two applications can share a server', async () => {
    const { server } = loggingFastify()
    for (const name of ['shop', 'admin']) {
      server.register(async (inner) => {
        inner.register(requestScopes(createRegistry().registerValue('title', name)))
        inner.get(`/${name}`, (request) => untyped(request).scope.title)
      })
    }
    server.get('/health', (request) => String('scope' in request))
    const answers = await Promise.all(['/shop', '/admin', '/health'].map((path) => server.inject(path)))
    expect(answers.map(({ body }) => body)).toEqual(['shop', 'admin', 'false'])
  })

  it('has no scope for a request that an earlier hook answers', async () => {
    const { app, seen } = application()
    const { server } = loggingFastify()
    let refusing = false
    server.addHook('onRequest', async (request, reply) => (refusing ? reply.code(401).send({}) : undefined))
    server.register(requestScopes(app, () => ({ user: 'ada' }))).get('/work', answer)
    expect(await server.inject('/work')).toMatchObject({ statusCode: 200 })
    refusing = true
    expect(await server.inject('/work')).toMatchObject({ statusCode: 401 })
    expect(seen.opened).toBe(1)
  })

  it('answers with the status of an error from the values function', async () => {
    const { server } = loggingFastify()
    server.register(
      requestScopes(createRegistry(), () => fail(Object.assign(new Error('Log in.'), { statusCode: 401 }))),
    )
    expect((await server.inject('/')).json()).toMatchObject({ statusCode: 401, message: 'Log in.' })
  })

  describe('on a version of Fastify that keeps its routes elsewhere', () => {
    /** The record stays where this Fastify reads it, but is no longer the request's own. */
    const hideRecord = (server: FastifyInstance) =>
      server.addHook('onRequest', async (request) => {
        const key = Object.getOwnPropertySymbols(request).find(({ description }) => description === 'fastify.context')!
        const record = { [key]: { value: untyped(request)[key] } }
        Object.setPrototypeOf(request, Object.create(Object.getPrototypeOf(request), record))
        Reflect.deleteProperty(request, key)
      })
    const message = `requestScopes does not support Fastify ${fastify().version}.`

    it('fails at ready', async () => {
      const onNewServer = (event: unknown) => void hideRecord(untyped(event).fastify)
      subscribe('fastify.initialization', onNewServer)
      onTestFinished(() => void unsubscribe('fastify.initialization', onNewServer))
      await expect(fastify().register(requestScopes(createRegistry())).ready()).rejects.toThrow(message)
    })

    it('fails at a request, if that was not to be seen before', async () => {
      const server = hideRecord(loggingFastify().server).register(requestScopes(createRegistry()))
      expect((await server.inject('/')).json()).toMatchObject({ message })
    })
  })

  it("has named hooks, and leaves the names of the application's", async () => {
    const { server } = loggingFastify()
    server.register(requestScopes(createRegistry()))
    server.post('/work', { preHandler: async function authenticate() {} }, () => 'done')
    await server.ready()
    const before = server.printRoutes({ includeHooks: true })
    await server.inject({ method: 'POST', url: '/work' })
    for (const printed of [before, server.printRoutes({ includeHooks: true })]) {
      expect(printed).toMatch(/typedNeedleOnRequest\(\).*authenticate\(\)/s)
      expect(printed).not.toContain('anonymous')
    }
  })

  it('writes a failed disposer to the console only if the server has no logger', async () => {
    using printed = vi.spyOn(console, 'error').mockImplementation(() => {})
    const { app } = application(() => fail(new Error('The cursor is stuck.')))
    for (const server of [loggingFastify().server, fastify()]) {
      expect(printed).not.toHaveBeenCalled()
      await server
        .register(requestScopes(app, () => ({ user: 'ada' })))
        .get('/work', answer)
        .inject('/work')
      await server.close()
    }
    expect(printed.mock.calls).toEqual([['The scope of a request failed to close.', expect.any(AggregateError)]])
  })

  it('keeps a scope open for work that nothing awaits, and tells when it has closed', async () => {
    const { app, seen, staysOpen } = application()
    const { handle, resume } = pausing()
    const scopes = requestScopes(app, () => ({ user: 'ada' }))
    const { server } = loggingFastify()
    server.register(scopes).get('/work', (request) => {
      void scopes.keepOpen(request, () => handle(scopeOf(request)))
      return 'accepted'
    })
    expect(await server.inject('/work')).toMatchObject({ body: 'accepted' })
    await staysOpen()
    resume()
    await scopes.idle()
    expect(seen.closed).toEqual(['ada'])
    expect(await rejectionOf(scopes.keepOpen({}, () => {}))).toBeInstanceOf(ArgumentError)
  })

  it('lets a server close while another that has the same plugin is busy', async () => {
    const { app, closes } = application()
    const { handle, paused, resume } = pausing()
    const scopes = requestScopes(app, () => ({ user: 'ada' }))
    const [busy, quiet] = [loggingFastify().server, fastify()]
    await quiet.register(scopes).ready()
    void busy
      .register(scopes)
      .get('/work', (request) => handle(scopeOf(request)))
      .inject('/work')
      .then(String)
    await paused
    await quiet.close()
    resume()
    await closes('ada')
  })

  it('cannot be registered twice for the same routes', async () => {
    const plugin = requestScopes(createRegistry())
    await expect(fastify().register(plugin).register(plugin).ready()).rejects.toThrow(/'scope' has already been added/)
  })
})

describe('authentication in Fastify', () => {
  /** A server whose values function refuses any request that no hook has given a user. */
  function guarded(openAt?: 'onRequest' | 'handler') {
    const fixture = application()
    const { server } = loggingFastify()
    const stranger = Object.assign(new Error('Log in.'), { statusCode: 401 })
    const values = vi.fn(async (request: object) => ({ user: (untyped(request).user as string) ?? fail(stranger) }))
    server.register(requestScopes(fixture.app, values, { openAt }))
    return { ...fixture, server, values }
  }
  const logIn = async (request: FastifyRequest) => void Object.assign(request, { user: 'ada' })

  it("lets the values function see the route's own hooks, with openAt: 'handler'", async () => {
    const { server, closes, values } = guarded('handler')
    const later = (request: FastifyRequest, reply: FastifyReply) =>
      void setTimeout(() => void reply.send(read(request)))
    server.get('/work', { preHandler: logIn }, later).get('/bare', answer)
    for (const path of ['/work', '/work?again']) expect(await server.inject(path)).toMatchObject({ body: 'ada' })
    expect(await server.inject('/bare')).toMatchObject({ statusCode: 401 })
    await closes('ada', 'ada')
    expect(values).toHaveBeenCalledTimes(3)
  })

  it('then opens no scope for a request that a hook answers', async () => {
    const { server, values } = guarded('handler')
    server.get('/work', { preHandler: async (request, reply) => reply.code(403).send([scopeOf(request)]) }, answer)
    expect(await server.inject('/work')).toMatchObject({ statusCode: 403, body: '[null]' })
    await server.close()
    expect(values).not.toHaveBeenCalled()
  })

  it('then has one scope for a not-found handler, however it is reached', async () => {
    const { server, closes, values } = guarded('handler')
    server.addHook('preHandler', logIn).setNotFoundHandler(answer).get('/one', passOn).get('/two', passOn)
    for (const path of ['/one', '/two', '/unknown']) expect((await server.inject(path)).json()).toEqual({ user: 'ada' })
    await closes('ada', 'ada', 'ada')
    expect(values).toHaveBeenCalledTimes(3)
  })

  it('then keeps the scope open for a handler whose client left during the hooks', async () => {
    const { server, closes } = guarded('handler')
    const { pause, paused, resume } = pausing()
    server.get('/work', { preHandler: [logIn, pause] }, (request) => tick(10).then(() => read(request)))
    await server.listen({ port: 0, host: '127.0.0.1' })
    const request = clientOf(server.server).begin()
    await paused
    await request.leave()
    resume()
    await closes('ada')
  })

  it.each(['onRequest', 'handler'] as const)('skips a route with scope: false, where openAt is %s', async (openAt) => {
    const { server, values } = guarded(openAt)
    server.get('/health', { config: { scope: false } }, (request) => [scopeOf(request)])
    server.get('/oauth', { config: { scope: 'orders:read' } }, answer)
    expect(await server.inject('/health')).toMatchObject({ statusCode: 200, body: '[null]' })
    expect(await server.inject({ method: 'HEAD', url: '/health' })).toMatchObject({ statusCode: 200 })
    expect(values).not.toHaveBeenCalled()
    expect(await server.inject('/oauth')).toMatchObject({ statusCode: 401 })
  })

  it.each([
    [
      { openAt: 'preHandler' },
      'The openAt option of requestScopes must be "onRequest" or "handler", not "preHandler".',
    ],
    [{ when: 'handler' }, 'An option of requestScopes must be onError or openAt, not "when".'],
  ])('refuses the options %j', (options, message) => {
    const error = thrownBy(() => requestScopes(createRegistry(), undefined, untyped(options)))
    expect(error).toBeInstanceOf(ArgumentError)
    expect(error.message).toBe(message)
  })
})

describe("Fastify's close does not wait for a silent connection", () => {
  it('that is made while another preClose hook runs', async () => {
    const [closing, connected] = [gate(), gate()]
    const { server, client } = await start((server) =>
      server.register(async (inner) => {
        inner.addHook('preClose', async () => {
          closing.open()
          await connected.opened
        })
      }),
    )
    const closed = server.close()
    await closing.opened
    client.raw('')
    await until(() => expect(client.connections.made).toBe(1))
    connected.open()
    await closed
    await until(() => expect(client.connections.lost).toBe(1))
  })

  it('that has finished its TLS handshake', async () => {
    // A shared key needs no certificate.
    const psk = Buffer.alloc(16, 1)
    const cipher = { ciphers: 'PSK', maxVersion: 'TLSv1.2' } as const
    const server = fastify({ https: { ...cipher, pskCallback: () => psk } })
    const url = await server.register(requestScopes(createRegistry())).listen({ port: 0, host: '127.0.0.1' })
    const socket = connectSecurely({
      ...cipher,
      host: '127.0.0.1',
      port: Number(new URL(url).port),
      pskCallback: () => ({ psk, identity: 'test' }),
      checkServerIdentity: () => undefined,
    })
    await Promise.all([once(server.server, 'secureConnection'), once(socket.resume(), 'secureConnect')])
    await Promise.all([server.close(), once(socket, 'close')])
    expect(socket.destroyed).toBe(true)
  })
})
