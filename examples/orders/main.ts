import { pino } from 'pino'
import { createShop } from './registry.js'
import { createServer } from './server.js'

const logger = pino({ level: process.env['LOG_LEVEL'] ?? 'debug' })
const stopped = new Promise<string>((resolve) => process.once('SIGTERM', resolve).once('SIGINT', resolve))

{
  // These close in reverse: the server finishes its requests, and then the database goes.
  await using shop = await createShop(logger).start({ eager: true })
  await using server = createServer(shop)
  const address = await server.listen({ host: '127.0.0.1', port: Number(process.env['PORT'] ?? 3000) })
  logger.info({ address }, 'listening')
  logger.info({ signal: await stopped }, 'stopping')
}
logger.info('stopped')
