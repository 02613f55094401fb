import { createServer } from 'node:http'
import { getRequestListener } from '@hono/node-server'
import { describe, expect, it, vi } from 'vitest'
import { ArgumentError, createRegistry } from '../../src/index.js'
import { requestScopes } from '../../src/integrations/fetch.js'
import { fail, rejectionOf, thrownBy, tick, untyped } from '../support/helpers.js'
import { application, pausing } from './servers/application.js'
import { andThen, listen, plainValues, webStreamOf } from './servers/frameworks.js'
import { requestSuite } from './servers/suite.js'

const userOf = (request: Request) => request.headers.get('x-user')!

describe('a request to a fetch handler', () =>
  requestSuite({
    name: 'fetch',
    requestScopes,
    scopesUnknownRoutes: false,
    serve(app, { handle, values = plainValues, onError }) {
      const scoped = requestScopes(app, (request) => values(userOf(request)), {
        onError: onError && ((error, request) => onError(error, userOf(request))),
      })
      const work = scoped((scope) =>
        andThen(handle(scope), (body) => new Response(typeof body === 'string' ? body : webStreamOf(body))),
      )
      const route = (request: Request) =>
        request.url.endsWith('/work') ? work(request) : new Response(null, { status: 404 })
      return listen(createServer(getRequestListener(route)), scoped)
    },
  }))

describe('a scoped fetch handler', () => {
  const request = () => new Request('http://localhost/')
  const asAda = () => ({ user: 'ada' })

  it('passes further arguments to the values function and the handler', async () => {
    const { app, closes } = application()
    const scoped = requestScopes(app, (request, user: string) => ({ user }))
    const greet = scoped(
      (scope, request, user: string, word: string) => new Response(`${word}, ${scope.cursor.read()}`),
    )
    expect(await (await greet(request(), 'bob', 'Hello')).text()).toBe('Hello, bob')
    await closes('bob')
  })

  it.each<[string, () => string | ReadableStream]>([
    ['a complete', () => 'ada'],
    ['a streamed', () => new Blob(['a', 'd', 'a']).stream()],
  ])('keeps the status and headers of %s answer', async (_, body) => {
    const headers = new Headers([
      ['content-type', 'text/csv'],
      ['set-cookie', 'a=1'],
      ['set-cookie', 'b=2'],
    ])
    const handler = requestScopes(createRegistry())(
      () => new Response(body(), { status: 201, statusText: 'Made', headers }),
    )
    const response = await handler(request())
    expect([response.status, response.statusText, [...response.headers]]).toEqual([201, 'Made', [...headers]])
    expect(await response.text()).toBe('ada')
  })

  it.each([
    ['an upgrade', Object.defineProperty(new Response('ignored'), 'status', { value: 101 })],
    ['a redirect', Response.redirect('http://localhost/next')],
    ['nothing', undefined],
  ])('passes an answer of %s untouched, and closes its scope', async (_, answer) => {
    const { app, closes } = application()
    const handler = requestScopes(app, asAda)((scope) => (scope.cursor.read() ? answer : undefined))
    expect(await handler(request())).toBe(answer)
    await closes('ada')
  })

  it('shares its scope with a handler that it calls, and not with a later call for the same request', async () => {
    const { app, closes } = application()
    const scoped = requestScopes(app, asAda)
    const inner = scoped((scope, request, cursor: unknown) => Response.json(cursor === scope.cursor))
    const outer = scoped((scope, request) => inner(request, scope.cursor))
    const same = request()
    const answers = [await outer(same), await outer(same)]
    expect(await Promise.all(answers.map((answer) => answer.json()))).toEqual([true, true])
    await closes('ada', 'ada')
  })

  it('gives waitUntil a promise that covers keepOpen, the disposers and onError', async () => {
    const { app, staysOpen } = application(() => tick(5).then(() => fail(new Error('The cursor is stuck.'))))
    const { handle, resume } = pausing()
    const events: string[] = []
    const waitUntil = vi.fn((closing: Promise<void>, request: Request, platform: string) =>
      closing.then(() => events.push(`closed on ${platform}`)),
    )
    const onError = () => tick(5).then(() => events.push('reported'))
    const scoped = requestScopes(app, asAda, { waitUntil, onError })
    const handler = scoped((scope, request) => {
      void scoped.keepOpen(request, () => handle(scope))
      return new Response('accepted')
    })
    await handler(request(), 'edge')
    await staysOpen()
    resume()
    await waitUntil.mock.results[0]!.value
    expect(events).toEqual(['reported', 'closed on edge'])
  })

  it('resolves that promise when the values function fails', async () => {
    const waitUntil = vi.fn<(closing: Promise<void>) => void>()
    const scoped = requestScopes(createRegistry(), () => fail('Who are you?'), { waitUntil })
    expect(await rejectionOf(scoped(() => new Response())(request()))).toBe('Who are you?')
    await expect(waitUntil.mock.calls[0]![0]).resolves.toBeUndefined()
  })

  it('fails before it opens a scope, if waitUntil throws', async () => {
    const { app, seen } = application()
    const scoped = requestScopes(app, asAda, { waitUntil: () => fail('No platform.') })
    expect(await rejectionOf(scoped(() => new Response())(request()))).toBe('No platform.')
    await scoped.idle()
    expect(seen.opened).toBe(0)
  })

  it('refuses bad input from JavaScript', async () => {
    const scoped = requestScopes(createRegistry())
    const errors = [
      thrownBy(() => requestScopes(createRegistry(), undefined, untyped({ waitUntil: true }))),
      thrownBy(() => scoped(untyped('/cart'))),
      await rejectionOf(scoped(() => new Response())(untyped('http://localhost/'))),
      await rejectionOf(scoped.keepOpen(untyped(undefined), () => {})),
    ]
    expect(errors).toEqual(errors.map(() => expect.any(ArgumentError)))
    expect(errors.map(({ message }) => message)).toEqual([
      'The waitUntil option of requestScopes must be a function, not true.',
      'A scoped handler must be a function, not "/cart".',
      'The first argument of a scoped handler must be a Request, not "http://localhost/".',
      'keepOpen needs a request whose scope is open.',
    ])
  })
})
