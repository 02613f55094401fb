import { type Bag, isError, isFunction, isName, isObject } from '../support/guards.js'
import type { Logger } from '../types/api/logging.js'

/** A child logger where the logger has them, and otherwise one that adds `name` to the data of each entry. */
export function namedLogger(logger: Logger, name: string): Logger {
  // bunyan refuses a second `name`, and pino would write the key twice.
  const { fields, bindings } = logger as { fields?: Bag; bindings?: unknown }
  const isNamed = isName((isFunction(bindings) ? (bindings.call(logger) as Bag) : fields)?.['name'])
  if (logger.child) return logger.child((isNamed ? { component: name } : { name }) as { name: string })
  const at =
    (level: 'debug' | 'info' | 'warn' | 'error') =>
    (first: unknown, ...rest: unknown[]): void => {
      const data = isError(first) ? { err: first } : first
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
