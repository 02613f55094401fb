import { expectTypeOf } from 'expect-type'
import type { ScopeOf } from 'typed-needle'
import { requestScopes } from 'typed-needle/fetch'
import { app, undeclared } from './applications.js'

declare const request: Request

export const scoped = requestScopes(
  app,
  (request) => {
    expectTypeOf(request).toEqualTypeOf<Request>()
    return { user: 'ada' }
  },
  { onError: (error, request) => expectTypeOf([error, request] as const).toEqualTypeOf<readonly [unknown, Request]>() },
)

export const GET = scoped((scope, request) => {
  expectTypeOf(scope).toEqualTypeOf<ScopeOf<typeof app>>()
  expectTypeOf(request).toEqualTypeOf<Request>()
  expectTypeOf(scoped.keepOpen(request, async () => 1)).toEqualTypeOf<Promise<number>>()
  // @ts-expect-error there is no such service
  return Response.json(scope.billing.basket)
})
expectTypeOf(GET).toEqualTypeOf<(request: Request) => Promise<Response>>()
expectTypeOf(scoped.idle()).toEqualTypeOf<Promise<void>>()

// A handler answers with a response, or with nothing after an upgrade.
expectTypeOf(scoped(async () => new Response())(request)).toEqualTypeOf<Promise<Response>>()
expectTypeOf(scoped((scope) => (scope.user ? new Response() : undefined))(request)).toEqualTypeOf<
  Promise<Response | undefined>
>()
// @ts-expect-error an object is no response
scoped((scope) => scope.billing.cart)

// A framework's own request and its further arguments pass through.
interface RichRequest extends Request {
  cookies: Map<string, string>
}
type Route = { params: Promise<{ id: string }> }
export const POST = scoped(async (scope, request: RichRequest, route: Route) => Response.json(await route.params))
expectTypeOf(POST).toEqualTypeOf<(request: RichRequest, route: Route) => Promise<Response>>()

// A server's own signature gives them their types.
declare function serve(handler: (request: Request, info: { address: string }) => Promise<Response>): void
serve(scoped((scope, request, info) => new Response(info.address)))

// What the values function and waitUntil ask for, every handler has to be given.
type Env = { region: string }
type Execution = { waitUntil(work: Promise<unknown>): void }
declare const env: Env
declare const execution: Execution
export const onWorker = requestScopes(app, (request, env: Env) => ({ user: request.url, region: env.region }), {
  waitUntil: (closing, request, env, execution: Execution) => execution.waitUntil(closing),
})
export const worker = onWorker((scope, request, env) => new Response(env.region))
void worker(request, env, execution)
// @ts-expect-error waitUntil needs the third argument
void worker(request, env)
// @ts-expect-error the values function needs an Env
void worker(request, {}, execution)
// @ts-expect-error the second argument is an Env
onWorker((scope, request, env: string) => new Response(env))

const byCookie = requestScopes(app, (request: RichRequest) => ({ user: request.cookies.get('user') ?? 'guest' }))
const rich = byCookie((scope, request) => Response.json([...request.cookies]))
expectTypeOf(rich).toEqualTypeOf<(request: RichRequest) => Promise<Response>>()

// A platform's own function will do.
declare function after<Result>(task: Promise<Result> | (() => Result)): void
expectTypeOf(requestScopes(undeclared, undefined, { waitUntil: after })(() => new Response())).toEqualTypeOf<
  typeof GET
>()
// @ts-expect-error waitUntil is a function
requestScopes(undeclared, undefined, { waitUntil: execution })
// @ts-expect-error that option is Fastify's
requestScopes(undeclared, undefined, { openAt: 'handler' })
