import { text } from 'node:stream/consumers'
import { describe, expect, it, vi } from 'vitest'
import { ArgumentError, createContainer, createRegistry } from '../../../src/index.js'
import { collectGarbage, fail, gate, jsRegistry, thrownBy, tick, type Untyped, untyped } from '../../support/helpers.js'
import { application, type AppScope, aWhile, pausing, until } from './application.js'
import { clientOf } from './client.js'
import type { Framework, Plan } from './frameworks.js'

// In every test, `application` also checks that each scope was closed exactly once, and not used afterwards.

const read = (scope: AppScope) => scope.cursor.read()

const pipelined = (...users: string[]) =>
  users.map((user) => `GET /work HTTP/1.1\r\nHost: localhost\r\nx-user: ${user}\r\n\r\n`).join('')

/** What holds for a request to any server. */
export function requestSuite({ serve, requestScopes, scopesUnknownRoutes }: Framework) {
  async function start(plan: Plan, closeCursor?: (user: string) => unknown) {
    const fixture = application(closeCursor)
    const site = await serve(fixture.app, plan)
    return { ...fixture, site, client: clientOf(site.server) }
  }

  describe('that is answered', () => {
    it('has a scope with its values, which closes after a plain answer', async () => {
      const { client, closes, site } = await start({ handle: read })
      expect(await client.send()).toMatchObject({ status: 200, body: 'ada', headers: { 'content-length': '3' } })
      await closes('ada')
      expect(site.logged()).toEqual([])
    })

    it('waits for an async values function', async () => {
      const { client, closes } = await start({
        handle: read,
        values: (user) => tick().then(() => ({ user: `${user}!` })),
      })
      expect(await client.send({ method: 'POST', body: '{}' })).toMatchObject({ status: 200, body: 'ada!' })
      await closes('ada!')
    })

    it('keeps its scope until a streamed body has ended', async () => {
      const { stream, resume } = pausing()
      const { client, closes, staysOpen } = await start({ handle: stream })
      const response = await client.begin().response
      await staysOpen()
      resume()
      expect(await text(response)).toBe('ada 1,ada 2')
      await closes('ada')
    })

    it('streams a body that is larger than the buffers of the connection', async () => {
      const { client, closes, staysOpen } = await start({
        async *handle({ cursor }) {
          for (let chunk = 0; chunk < 1000; chunk++) yield cursor.read().repeat(20_000)
        },
      })
      const response = await client.begin().response
      await staysOpen()
      expect((await text(response)).length).toBe(60_000_000)
      await closes('ada')
    })

    it('closes its scope after a HEAD', async () => {
      const { client, closes } = await start({ handle: read })
      expect(await client.send({ method: 'HEAD' })).toMatchObject({ status: 200, body: '' })
      await closes('ada')
    })

    it('closes its scope after a HEAD for a stream, once the source has stopped', async () => {
      const { client, closes } = await start({
        handle: ({ cursor }) =>
          (async function* () {
            for (const delay of [10, 10]) yield await tick(delay).then(() => cursor.read())
          })(),
      })
      expect(await client.send({ method: 'HEAD' })).toMatchObject({ status: 200, body: '' })
      await closes('ada')
    })

    it('leaves no scope open for an unknown route', async () => {
      const { client, seen } = await start({ handle: read })
      expect(await client.send({ path: '/unknown' })).toMatchObject({ status: 404 })
      await until(() => expect(seen.disposeCalls).toEqual(scopesUnknownRoutes ? [1] : []))
    })

    it('has a new scope on a reused connection, and closes it while the connection lives', async () => {
      const { client, closes } = await start({ handle: read })
      const users = Array.from({ length: 15 }, (_, index) => `user ${index + 10}`)
      for (const [index, user] of users.entries()) {
        expect(await client.send({ user })).toMatchObject({ body: user })
        await closes(...users.slice(0, index + 1))
      }
      expect(client.connections).toEqual({ made: 1, lost: 0 })
    })

    it('has a scope of its own when it is pipelined', async () => {
      const { client, closes } = await start({ handle: (scope) => tick().then(() => `<${read(scope)}>`) })
      const connection = client.raw(pipelined('ada', 'bob', 'cy'))
      await until(() => expect(connection.received().match(/<\w+>/g)).toEqual(['<ada>', '<bob>', '<cy>']))
      await closes('ada', 'bob', 'cy')
    })
  })

  describe('that fails', () => {
    it.each([
      ['throws', (scope: AppScope) => fail(new Error(read(scope)))],
      ['rejects', (scope: AppScope) => tick().then(() => fail(new Error(read(scope))))],
    ])('gets a 500 and closes its scope when the handler %s', async (_, handle) => {
      const { client, closes } = await start({ handle })
      expect(await client.send()).toMatchObject({ status: 500 })
      await closes('ada')
    })

    it.each([
      ['throws', () => fail(new Error('Who are you?'))],
      ['rejects', () => Promise.reject(new Error('Who are you?'))],
      ['rejects without a reason', () => Promise.reject()],
      ['gives no object', () => untyped('ada')],
    ])('gets a 500, no scope and no handler when the values function %s', async (_, values) => {
      const handle = vi.fn(read)
      const { client, seen, site } = await start({ handle, values })
      expect(await client.send()).toMatchObject({ status: 500 })
      await site.close()
      expect(handle).not.toHaveBeenCalled()
      expect(seen.opened).toBe(0)
    })

    it('gets a 500 when the container has been disposed', async () => {
      const { client, container, site } = await start({ handle: read })
      await container.dispose()
      expect(await client.send()).toMatchObject({ status: 500 })
      await site.close()
    })

    it('closes its scope when the body fails in mid-stream', async () => {
      const { pause, resume } = pausing()
      const { client, closes } = await start({
        async *handle(scope) {
          yield read(scope)
          await pause()
          throw new Error('The disk is gone.')
        },
      })
      const response = await client.begin().response
      resume()
      await expect(text(response)).rejects.toThrow('aborted')
      await closes('ada')
    })
  })

  describe('whose disposer fails', () => {
    const failToClose = () => fail(new Error('The cursor is stuck.'))

    it('keeps its answer, and gives the failure and the request to onError', async () => {
      const onError = vi.fn()
      const { client, site } = await start({ handle: read, onError }, failToClose)
      expect(await client.send()).toMatchObject({ status: 200, body: 'ada' })
      await site.close()
      expect(onError.mock.calls).toEqual([[expect.any(AggregateError), 'ada']])
      expect(site.logged()).toEqual([])
    })

    it("writes to the framework's log by default", async () => {
      const { client, site } = await start({ handle: read }, failToClose)
      await client.send()
      await site.close()
      expect(site.logged()).toEqual([
        expect.stringMatching(/failed to close.*AggregateError|AggregateError.*failed to close/s),
      ])
    })

    it.each([
      ['throws', () => fail(new Error('No pager.'))],
      ['rejects', () => Promise.reject(new Error('No pager.'))],
    ])('writes to the log when onError %s, and the server goes on', async (_, onError) => {
      const { client, site } = await start({ handle: read, onError }, failToClose)
      await client.send()
      await until(() => expect(site.logged()).toEqual([expect.stringContaining('onError failed too')]))
      expect(await client.send()).toMatchObject({ status: 200 })
    })
  })

  describe('whose client leaves', () => {
    it('keeps its scope until the handler has finished', async () => {
      const { handle, paused, resume } = pausing()
      const { client, closes, staysOpen } = await start({ handle })
      const request = client.begin()
      await paused
      await request.leave()
      await staysOpen()
      resume()
      await closes('ada')
    })

    it('closes its scope when the handler then fails', async () => {
      const { handle, paused, resume } = pausing()
      const { client, closes } = await start({ handle: (scope) => handle(scope).then((user) => fail(new Error(user))) })
      const request = client.begin()
      await paused
      await request.leave()
      resume()
      await closes('ada')
    })

    it('closes its scope when the handler then answers with a stream', async () => {
      const { handle, paused, resume, stream } = pausing()
      const { client, closes } = await start({ handle: (scope) => handle(scope).then(() => stream(scope)) })
      const request = client.begin()
      await paused
      await request.leave()
      resume()
      await closes('ada')
    })

    it.each([{ method: 'GET' }, { method: 'POST', body: '{}' }])(
      'closes the scope of a $method whose values were still to come',
      async (sent) => {
        const { pause, paused, resume } = pausing()
        const { client, seen } = await start({
          values: (user) => pause().then(() => ({ user })),
          handle: ({ cursor }) => tick(10).then(() => cursor.read()),
        })
        const request = client.begin(sent)
        await paused
        await request.leave()
        await aWhile()
        resume()
        await until(() => expect(seen.disposeCalls).toEqual([1]))
      },
    )

    it('closes its scope when half of the body has been sent', async () => {
      const { client, seen } = await start({ handle: read })
      const connection = client.raw(
        'POST /work HTTP/1.1\r\nHost: localhost\r\nx-user: ada\r\ncontent-type: application/json\r\ncontent-length: 9\r\n\r\n{',
      )
      await until(() => expect(seen.opened).toBe(1))
      await connection.leave()
      await until(() => expect(seen.disposeCalls).toEqual([1]))
    })

    it('keeps its scope in mid-stream until the source has stopped', async () => {
      const { stream, resume } = pausing()
      const { client, closes, staysOpen } = await start({ handle: stream })
      const request = client.begin()
      expect(await request.firstChunk()).toBe('ada 1,')
      await request.leave()
      await staysOpen()
      resume()
      await closes('ada')
    })

    it('stops an endless stream, and closes its scope', async () => {
      const { client, closes } = await start({
        async *handle({ cursor }) {
          for (;;) yield await tick(1).then(() => cursor.read())
        },
      })
      const request = client.begin()
      await request.firstChunk()
      await request.leave()
      await closes('ada')
    })

    it('closes the scopes of the requests that were pipelined behind it', async () => {
      const { handle, resume } = pausing()
      const users = Array.from({ length: 15 }, (_, index) => `user ${index + 10}`)
      const { client, closes, seen, staysOpen } = await start({ handle })
      const connection = client.raw(pipelined(...users))
      await until(() => expect(seen.opened).toBe(15))
      await connection.leave()
      await staysOpen()
      resume()
      await closes(...users)
    })
  })

  describe('that is in flight at a shutdown', () => {
    it('is answered, and has closed its scope when the server has closed', async () => {
      const { handle, stream, resume } = pausing()
      const { client, seen, site, staysOpen } = await start(
        { handle: (scope) => (scope.user === 'ada' ? handle(scope) : stream(scope)) },
        () => tick(20),
      )
      const answers = Promise.all([client.send({ user: 'ada' }), client.send({ user: 'bob' })])
      await until(() => expect(seen.opened).toBe(2))
      // The client keeps both connections, and would do so for longer than the test may take.
      site.server.keepAliveTimeout = 600_000
      const closing = site.close()
      await staysOpen()
      resume()
      await closing
      expect(seen.closed.toSorted()).toEqual(['ada', 'bob'])
      expect(await answers).toMatchObject([{ body: 'ada' }, { body: 'bob 1,bob 2' }])
    })

    it('holds up the shutdown even when its client has gone', async () => {
      const { handle, paused, resume } = pausing()
      const { client, container, seen, site } = await start({ handle }, () => tick(20))
      const request = client.begin()
      await paused
      await request.leave()
      const closing = site.close().then(() => {
        expect(seen.closed).toEqual(['ada'])
        return container.dispose()
      })
      await aWhile()
      resume()
      await closing
    })
  })

  describe('that has not begun at a shutdown', () => {
    it('does not hold it up by a connection that has sent nothing', async () => {
      const { client, site } = await start({ handle: read })
      client.raw('')
      await until(() => expect(client.connections.made).toBe(1))
      await site.close()
      await until(() => expect(client.connections.lost).toBe(1))
    })
  })

  describe('among many', () => {
    it('never sees the values of 999 others that are interleaved with it', async () => {
      const everyone = gate()
      const { site, seen } = await start({
        values: (user) => tick(Number(user) % 7).then(() => ({ user })),
        async handle(scope) {
          const { cursor } = scope
          if (seen.opened === 1000) everyone.open()
          await everyone.opened
          await tick(Number(scope.user) % 5)
          return `${cursor.read()} ${read(scope)} ${scope.user}`
        },
      })
      const client = clientOf(site.server, 1000)
      const users = Array.from({ length: 1000 }, (_, index) => String(index))
      const answers = await Promise.all(users.map((user) => client.send({ user })))
      expect(answers.map(({ body }) => body)).toEqual(users.map((user) => `${user} ${user} ${user}`))
    })

    it('leaves no scope alive after 20,000', async () => {
      const { client, seen, alive, site } = await start({
        handle: (scope) => (scope.user.endsWith('00') ? rows(scope) : read(scope)),
      })
      async function* rows(scope: AppScope) {
        yield read(scope)
      }
      let sent = 0
      const sendOn = async () => {
        while (sent < 20_000) await client.send({ user: String(sent++) })
      }
      await Promise.all(Array.from({ length: 20 }, sendOn))
      await until(() => expect(seen.closed).toHaveLength(20_000))
      // Node keeps the last request of a connection for as long as the connection.
      site.server.closeAllConnections()
      await until(() => collectGarbage().then(() => expect(alive()).toBe(0)))
    })
  })

  describe('from a server that is a service', () => {
    it("has a scope from a container made of the factory's c", async () => {
      const { container, closes } = application()
      const app = await container
        .registerAsync('site', (c) => serve(untyped(createContainer(c)), { handle: read }))
        .start()
      expect(await clientOf(app.site.server).send()).toMatchObject({ body: 'ada' })
      await closes('ada')
    })

    it.each([
      ['the container', (app: unknown) => app],
      ['a container made of c', (_: unknown, c: unknown) => createContainer(untyped(c))],
    ])('finishes before what it needs is closed, when `stop` closes a server on %s', async (_, sourceOf) => {
      const { pause, resume } = pausing()
      const drained = gate()
      const events: string[] = []
      const app = jsRegistry()
        .registerAsync('db', () => ({}), { dispose: () => events.push('db closed') })
        .register('unit', (c: Untyped) => ({ db: c.db }), {
          model: 'scoped',
          dispose: () => events.push('unit closed'),
        })
      async function handle(scope: Untyped) {
        events.push('begun')
        await pause()
        if (scope.user === 'leaves') await drained.opened.then(aWhile)
        return JSON.stringify(scope.unit)
      }
      await app
        .registerAsync('site', (c: unknown) => serve(untyped(sourceOf(app, c)), { handle }), { stop: 'close' })
        .start()
      const client = clientOf(app.site.server.on('close', drained.open))
      const [answer, leaving] = [client.send(), client.begin({ user: 'leaves' })]
      await until(() => expect(events).toEqual(['begun', 'begun']))
      await leaving.leave()
      const disposed = app.dispose()
      await aWhile()
      resume()
      await disposed
      expect(await answer).toMatchObject({ status: 200, body: '{"db":{}}' })
      expect(events.slice(2)).toEqual(['unit closed', 'unit closed', 'db closed'])
    })

    it('fails as long as an async service that it needs has not started', async () => {
      const app = jsRegistry().registerAsync('db', () => 'ready')
      const site = await serve(app, { handle: (scope) => untyped(scope).db })
      const client = clientOf(site.server)
      expect(await client.send()).toMatchObject({ status: 500 })
      await app.start()
      expect(await client.send()).toMatchObject({ status: 200, body: 'ready' })
    })
  })

  describe('cannot be set up from JavaScript with', () => {
    const app = createRegistry()
    it.each([
      ['no container', [], 'The first argument of requestScopes must be a container, not undefined.'],
      ['only values', [() => ({})], 'The first argument of requestScopes must be a container, not a function.'],
      [
        'a start that was not awaited',
        [createRegistry().start()],
        'The first argument of requestScopes must be a container, not a promise. Await start() first.',
      ],
      ['an object of values', [app, { user: 'ada' }], 'The values of requestScopes must be a function, not an object.'],
      ['null for options', [app, undefined, null], 'The options of requestScopes must be an object, not null.'],
      [
        'an unknown option',
        [app, undefined, { onerror() {} }],
        'An option of requestScopes must be onError, not "onerror".',
      ],
      [
        'an onError that is no function',
        [app, undefined, { onError: 'log' }],
        'The onError option of requestScopes must be a function, not "log".',
      ],
    ])('%s', (_, args, message) => {
      const error = thrownBy(() => untyped(requestScopes)(...args))
      expect(error).toBeInstanceOf(ArgumentError)
      expect(error.message).toBe(message)
    })

    it("a factory's c", () => {
      const { message } = createRegistry().register('error', (c) => thrownBy(() => untyped(requestScopes)(c))).error
      expect(message).toContain('In a factory, pass the container itself or createContainer(c).')
    })
  })
}
