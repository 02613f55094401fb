import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import { pipeline, Readable } from 'node:stream'
import { describe, expect, it, vi } from 'vitest'
import { ArgumentError, createRegistry } from '../../src/index.js'
import { requestScopes } from '../../src/integrations/node.js'
import { fail, rejectionOf, thrownBy, untyped } from '../support/helpers.js'
import { application, pausing } from './servers/application.js'
import { clientOf } from './servers/client.js'
import { andThen, listen, plainValues } from './servers/frameworks.js'
import { requestSuite } from './servers/suite.js'

const userOf = (request: IncomingMessage) => String(request.headers['x-user'])

describe('a request to node:http', () =>
  requestSuite({
    name: 'node:http',
    requestScopes,
    scopesUnknownRoutes: false,
    serve(app, { handle, values = plainValues, onError }) {
      const scoped = requestScopes(app, (request: IncomingMessage) => values(userOf(request)), {
        onError: onError && ((error, request: IncomingMessage) => onError(error, userOf(request))),
      })
      const work = scoped((scope, _, response: ServerResponse) =>
        andThen(handle(scope), (body) => {
          if (typeof body === 'string') response.end(body)
          else pipeline(Readable.from(body), response, () => {})
        }),
      )
      const server = createServer((request, response) => {
        if (request.url === '/work') work(request, response).catch(() => response.writeHead(500).end())
        else response.writeHead(404).end()
      })
      return listen(server, scoped)
    },
  }))

describe('a scoped Node handler', () => {
  it('passes further arguments to the values function and the handler, and gives its result', async () => {
    const { app, closes } = application()
    const scoped = requestScopes(app, (request, response, user: string) => ({ user }))
    const greet = scoped((scope, request, response, user: string, word: string) => `${word}, ${scope.cursor.read()}`)
    const server = createServer((request, response) => {
      void greet(request, response, 'bob', 'Hello').then((greeting) => response.end(greeting))
    })
    await listen(server, scoped)
    expect(await clientOf(server).send()).toMatchObject({ body: 'Hello, bob' })
    await closes('bob')
  })

  it('shares its scope with the others of the request, and keeps it open for work that nothing awaits', async () => {
    const { app, closes, seen, staysOpen } = application()
    const { handle, resume } = pausing()
    const scoped = requestScopes(app, () => ({ user: 'ada' }))
    const inner = scoped((scope, request) => void scoped.keepOpen(request, () => handle(scope)))
    const server = createServer(
      scoped((scope, request, response) => inner(request, response).then(() => response.end())),
    )
    await listen(server, scoped)
    await clientOf(server).send()
    await staysOpen()
    resume()
    await closes('ada')
    expect(seen.opened).toBe(1)
  })

  it('rejects with what the handler throws', async () => {
    const error = new Error('No.')
    const handler = requestScopes(createRegistry())(() => fail(error))
    expect(await rejectionOf(handler(untyped({}), untyped({})))).toBe(error)
  })

  it.each([
    [[], "The first argument of a scoped handler must be Node's request, not undefined."],
    [[{}, () => {}], "The second argument of a scoped handler must be Node's response, not a function."],
  ])('refuses the arguments %j, and opens no scope', async (args, message) => {
    const values = vi.fn(() => ({}))
    const error = await rejectionOf(untyped(requestScopes(createRegistry(), values)(() => {}))(...args))
    expect(error).toBeInstanceOf(ArgumentError)
    expect([error.message, values.mock.calls]).toEqual([message, []])
  })

  it('must be a function', () => {
    const error = thrownBy(() => requestScopes(createRegistry())(untyped('/cart')))
    expect(error.message).toBe('A scoped handler must be a function, not "/cart".')
  })
})
