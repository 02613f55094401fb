import { expectTypeOf } from 'expect-type'
import express, { type ErrorRequestHandler, type NextFunction, type Request, type Response } from 'express'
import type { ScopeOf } from 'typed-needle'
import { requestScopes } from 'typed-needle/express'
import { app } from './applications.js'

export const scoped = requestScopes(
  app,
  (request) => {
    expectTypeOf(request).toEqualTypeOf<Request>()
    return { user: 'ada' }
  },
  { onError: (error, request) => expectTypeOf([error, request] as const).toEqualTypeOf<readonly [unknown, Request]>() },
)

const site = express()
site.get(
  '/',
  scoped((scope, request, response, next) => {
    expectTypeOf(scope).toEqualTypeOf<ScopeOf<typeof app>>()
    expectTypeOf(scope.billing.cart.owner).toEqualTypeOf<string>()
    expectTypeOf(response).toEqualTypeOf<Response>()
    expectTypeOf(next).toEqualTypeOf<NextFunction>()
    // @ts-expect-error there is no such service
    void scope.billing.basket
  }),
)

// A type argument names the route's parameters.
site.get(
  '/carts/:id',
  scoped<{ id: string }>((scope, request) => expectTypeOf(request.params).toEqualTypeOf<{ id: string }>()),
)

site.use(scoped((scope, request, response, next) => next()))
express.Router().post(
  '/',
  express.json(),
  scoped(async (scope, request, response) => response.json(scope.user)),
)
expectTypeOf(scoped.idle()).toEqualTypeOf<Promise<void>>()
// @ts-expect-error the scope comes first
scoped((request: Request, response: Response) => response.end())

// The type arguments are those of Express's `RequestHandler`.
type Page = { page: string }
type Locals = { account: { name: string } }
site.post(
  '/carts/:id',
  scoped<{ id: string }, { total: number }, { sku: string }, Page, Locals>((scope, request, response) => {
    expectTypeOf(request.body).toEqualTypeOf<{ sku: string }>()
    expectTypeOf(request.query).toEqualTypeOf<Page>()
    expectTypeOf(response.locals.account).toEqualTypeOf<{ name: string }>()
    response.json({ total: 1 })
    // @ts-expect-error the total is a number
    response.json({ total: '1' })
    // @ts-expect-error there is no such local
    void response.locals.acount
  }),
)

// Annotations state them as well.
site.get(
  '/carts',
  scoped((scope, request: Request<{}, unknown, unknown, Page>, response: Response<unknown, Locals>) =>
    response.json([request.query.page, response.locals.account.name]),
  ),
)

// The route's own type arguments leave the handler as it is.
site.get<{ id: string }, { total: number }>(
  '/carts/:id',
  scoped((scope, request, response) => response.json({ error: request.query['why'] })),
)

export const explain = scoped.error((scope, error, request, response, next) => {
  expectTypeOf(scope).toEqualTypeOf<ScopeOf<typeof app>>()
  expectTypeOf(error).toEqualTypeOf<unknown>()
  expectTypeOf(request).toEqualTypeOf<Request>()
  expectTypeOf(response).toEqualTypeOf<Response>()
  expectTypeOf(next).toEqualTypeOf<NextFunction>()
})
expectTypeOf(explain).toExtend<ErrorRequestHandler>()
site.use(explain)
site.use(scoped.error((scope, error, request, response) => response.status(500).send(scope.user)))
site.use(scoped.error((scope, error, request, response: Response<unknown, Locals>) => response.locals.account))
// @ts-expect-error anything can be thrown
scoped.error((scope, error: Error) => error.message)

site.use(
  scoped((scope, request) => {
    expectTypeOf(scoped.keepOpen(request, async () => 1)).toEqualTypeOf<Promise<number>>()
    // @ts-expect-error the work is a function
    void scoped.keepOpen(request, Promise.resolve(1))
  }),
)
