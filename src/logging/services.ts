import type { Catalog } from '../container/catalog.js'
import { define } from '../container/registration.js'
import { isName, refuse } from '../guards.js'
import type { Point } from '../pipeline/service-point.js'
import type { Logger } from '../types/logging.js'
import { logCalls } from './logging-interceptor.js'
import { namedLogger } from './named-logger.js'

export function addLoggingServices(catalog: Catalog, logger: Logger): void {
  const logFor = (_c: unknown, _point: unknown, name: unknown): Logger =>
    namedLogger(logger, isName(name) ? name : refuse('The name of a logger', 'a non-empty string', name))
  const loggingInterceptor = (c: { logFor(name: string): Logger }) => (point: Point) =>
    logCalls(c.logFor(point.fullname))

  define(catalog, 'logFor', 'factory', logFor, { model: 'multiton', dispose: false }).builtIn = true
  define(catalog, 'loggingInterceptor', 'factory', loggingInterceptor, undefined).builtIn = true
}
