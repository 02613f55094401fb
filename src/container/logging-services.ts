import { Point } from '../definitions/point.js'
import { define } from '../definitions/registration.js'
import type { ContainerState } from '../definitions/state.js'
import type { Step } from '../core/records.js'
import { isName, refuse } from '../support/guards.js'
import type { Logger } from '../types/api/logging.js'
import { logCalls } from '../logging/logging-interceptor.js'
import { namedLogger } from '../logging/named-logger.js'

/** `logFor(point)` is `logFor(point.fullname)`, also to the cache and to a factory that replaces it. */
const pointsToNames =
  (next: Step): Step =>
  (build) => {
    build.args = build.args.map((arg) => (arg instanceof Point ? arg.fullname : arg))
    return next(build)
  }

export function addLoggingServices(catalog: ContainerState, logger: Logger): void {
  const logFor = (_c: unknown, _point: unknown, name: unknown): Logger =>
    namedLogger(logger, isName(name) ? name : refuse('The name of a logger', 'a non-empty string', name))
  const loggingInterceptor = (c: { logFor(name: string): Logger }) => (point: Point) =>
    logCalls(c.logFor(point.fullname))

  const named = define(catalog, 'logFor', 'factory', logFor, { model: 'multiton', dispose: false })
  named.isBuiltIn = true
  named.adapt = pointsToNames
  named.pipeline.apply()
  define(catalog, 'loggingInterceptor', 'factory', loggingInterceptor, undefined).isBuiltIn = true
}
