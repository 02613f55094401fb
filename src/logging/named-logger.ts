import { isObject } from '../guards.js'
import type { Logger } from '../types/logging.js'

export const LEVELS = ['debug', 'info', 'warn', 'error'] as const

/** A child logger where the logger has them, and otherwise one that adds `name` to the data of each entry. */
export function namedLogger(logger: Logger, name: string): Logger {
  if (logger.child) return logger.child({ name })
  const at =
    (level: (typeof LEVELS)[number]) =>
    (first: unknown, ...rest: unknown[]): void => {
      const data = first instanceof Error ? { err: first } : first
      // An object always comes first, so `console` never reads a name or a message as a format string.
      const entry = isObject(data) ? [{ name, ...data }, ...rest] : [{ name }, first, ...rest]
      logger[level](...(entry as [object]))
    }
  return {
    debug: at('debug'),
    info: at('info'),
    warn: at('warn'),
    error: at('error'),
    isLevelEnabled: (level) => logger.isLevelEnabled?.(level) ?? true,
  }
}
