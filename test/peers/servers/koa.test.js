import { createServer } from 'node:http'
import { Readable } from 'node:stream'
import Koa from 'koa'
import { describe } from 'vitest'
import { requestScopes } from '../../../src/integrations/node.js'
import { listen, plainValues } from '../../integrations/servers/frameworks.js'
import { requestSuite } from '../../integrations/servers/suite.js'

describe('a request to Koa', () =>
  requestSuite({
    name: 'Koa',
    requestScopes,
    scopesUnknownRoutes: true,
    serve(app, { handle, values = plainValues, onError }) {
      const scoped = requestScopes(app, (request, response, context) => values(context.get('x-user')), {
        onError: onError && ((error, request) => onError(error, request.headers['x-user'])),
      })
      // The middleware that the manual gives.
      const withScope = scoped((scope, request, response, context, next) => {
        context.state.scope = scope
        return next()
      })
      const koa = new Koa()
      koa.use((context, next) => withScope(context.req, context.res, context, next))
      koa.use(async (context) => {
        if (context.path !== '/work') return
        const body = await handle(context.state.scope)
        context.body = typeof body === 'string' ? body : Readable.from(body)
      })
      return listen(createServer(koa.callback()), scoped)
    },
  }))
