import { pino } from 'pino'
import { createShop } from './registry.js'

const { PORT = '3000', DATA_DIR = 'memory://', LOG_LEVEL = 'debug' } = process.env
const logger = pino({ level: LOG_LEVEL })
const registry = createShop({ port: Number(PORT), dataDir: DATA_DIR, limitCents: 100_000 }, logger)

let isStopping = false

/** The server stops first and answers the requests that it has. Then the database closes. */
async function shutDown(): Promise<void> {
  isStopping = true
  logger.info('stopping')
  try {
    // Ten seconds for each step, and an end before a grace period of thirty is over.
    await registry.dispose({ timeout: 10_000, signal: AbortSignal.timeout(25_000) })
    logger.info('stopped')
  } catch (error) {
    logger.fatal(error, 'could not stop cleanly')
    // Whatever did not close may keep the process alive.
    process.exit(1)
  }
}

process.on('SIGTERM', shutDown).on('SIGINT', shutDown)

try {
  const shop = await registry.start({ eager: true, signal: AbortSignal.timeout(60_000) })
  logger.info({ url: shop.http.url }, 'ready')
} catch (error) {
  // A shutdown during the start makes it reject too, and that is no failure.
  if (!isStopping) {
    logger.fatal(error, 'could not start')
    process.exitCode = 1
    await shutDown()
  }
}
