import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import { createServer as createHttp2Server } from 'node:http2'
import { expectTypeOf } from 'expect-type'
import type { ScopeOf } from 'typed-needle'
import { requestScopes } from 'typed-needle/node'
import { app, undeclared } from './applications.js'

declare const request: IncomingMessage
declare const response: ServerResponse

export const scoped = requestScopes(app, (request) => ({ user: String(request.headers['x-user']) }))

export const handle = scoped((scope, request, response) => {
  expectTypeOf(scope).toEqualTypeOf<ScopeOf<typeof app>>()
  expectTypeOf(scoped.keepOpen(request, async () => 1)).toEqualTypeOf<Promise<number>>()
  // @ts-expect-error there is no such service
  void scope.billing.basket
  response.end(request.url ?? '')
})
createServer(handle)
createHttp2Server(handle)
expectTypeOf(scoped.idle()).toEqualTypeOf<Promise<void>>()
// @ts-expect-error a web request is for typed-needle/fetch
void handle(new Request('http://localhost'), response)

// Annotations give the full types, further arguments pass through, and the result is promised.
export const count = scoped(async (scope, request: IncomingMessage, response: ServerResponse, limit: number) => limit)
expectTypeOf(count).toEqualTypeOf<
  (request: IncomingMessage, response: ServerResponse, limit: number) => Promise<number>
>()

// What the values function states holds for every handler.
type Context = { state: { user: string } }
export const inContext = requestScopes(
  app,
  (request: IncomingMessage, response: ServerResponse, context: Context) => context.state,
  {
    onError: (error, request) => expectTypeOf(request).toEqualTypeOf<IncomingMessage>(),
  },
)
const step = inContext((scope, request, response) => response.writeHead(200, { address: request.socket.remoteAddress }))
void step(request, response, { state: { user: 'ada' } })
// @ts-expect-error the values function needs the context
void step(request, response)

// @ts-expect-error that option is for typed-needle/fetch
requestScopes(undeclared, undefined, { waitUntil() {} })
