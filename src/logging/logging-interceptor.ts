import type { Call } from '../interception/call-chain.js'
import { follow, isPromise } from '../support/promises.js'
import type { Logger } from '../types/api/logging.js'

declare const performance: { now(): number }

/** A handler that logs each call, then its result or failure. Messages are fixed; all else is data. */
export function logCalls(logger: Logger): (call: Call, next: () => unknown) => unknown {
  return ({ method, args }, next) => {
    if (logger.isLevelEnabled?.('debug') === false) return next()
    const log = (message: string, data: object): void => {
      try {
        logger.debug({ method, ...data }, message)
      } catch {
        // A logger that cannot serialize an argument must not break the call.
      }
    }
    log('call', { args: [...args] })
    const began = performance.now()
    const succeed = (result: unknown): unknown => {
      log('result', { result, durationMs: performance.now() - began })
      return result
    }
    const fail = (err: unknown): never => {
      log('failure', { err, durationMs: performance.now() - began })
      throw err
    }
    try {
      const result = next()
      return isPromise(result) ? follow(result, succeed, fail) : succeed(result)
    } catch (error) {
      return fail(error)
    }
  }
}
