import fastify, { type FastifyBaseLogger, type FastifyPluginAsync, type FastifyRequest } from 'fastify'
import { type Container, containerOf, type Group, membersOf } from 'typed-needle'
import { requestScopes } from 'typed-needle/fastify'
import { Refusal } from '../refusal.js'

/** What a module adds to the `routes` group. */
export type Routes = FastifyPluginAsync

/** The header is taken on trust: this is where a real service would authenticate. */
function identify(request: FastifyRequest): { user: string } {
  const user = request.headers['x-user']
  if (typeof user !== 'string' || user === '') throw new Refusal(401, 'Say who you are in the x-user header.')
  return { user }
}

function createServer(logger: FastifyBaseLogger) {
  return fastify({ loggerInstance: logger }).setErrorHandler<Error & { statusCode?: number }>(
    (error, request, reply) => {
      const { statusCode = 500 } = error
      if (statusCode >= 500) request.log.error(error, 'request failed')
      return reply.code(statusCode).send({ error: statusCode < 500 ? error.message : 'Internal error.' })
    },
  )
}

interface Needs {
  config: { port: number }
  pino: FastifyBaseLogger
  routes: Group<Routes>
}

export function registerServices(app: Container<Needs, { user: string }>) {
  return app.registerAsync(
    'http',
    async (c) => {
      const server = createServer(c.pino)
      // In a fork, `containerOf(c)` is the fork, with its fakes, while `app` is still the original.
      server.register(requestScopes(containerOf(c), identify))
      for (const routes of membersOf(c.routes).values()) server.register(routes)
      const url = await server.listen({ host: '127.0.0.1', port: c.config.port })
      return { url, close: () => server.close() }
    },
    { stop: 'close' },
  )
}
