// The wording of the errors that resolution raises. Each path ends with the service at fault.
import {
  ArgumentError,
  CircularDependencyError,
  ContainerDisposedError,
  NeedleError,
  ResolutionDepthError,
  ScopeRequiredError,
  ServiceCreationError,
  ServiceNotFoundError,
  ServiceNotStartedError,
} from './errors.js'
import { isError, show } from './guards.js'
import { closestName } from './suggestion.js'

const say = (path: string[], text: string): [string, string[]] => [`"${path.at(-1)}" ${text}`, path]

export function notFoundError(path: string[], name: string, known: string[], inScope: unknown, onC: unknown): Error {
  const closest = closestName(name.split('.', 1)[0] as string, known)
  let advice = `Register it${inScope ? ', or give it to createScope()' : ' first'}.`
  if (closest) {
    advice = name.startsWith(`${closest}.`) ? `Check the path after "${closest}".` : `Did you mean "${closest}"?`
  } else if (onC) {
    advice += ' If it may be absent, read it from optional(c).'
  }
  return new ServiceNotFoundError(`No service is named "${path.at(-1)}". ${advice}`, path)
}

export function cycleError(
  path: string[],
  advice = 'Remove one dependency, or give one service a _deferred model and use it only after construction.',
): Error {
  return new CircularDependencyError(...say(path, `depends on itself. ${advice}`))
}

export function depthError(path: string[], options?: ErrorOptions): Error {
  const advice = 'End the recursion, or resolve the deeper services first.'
  return new ResolutionDepthError(...say(path, `is nested too deep, at ${path.length} services. ${advice}`), options)
}

export function scopeRequiredError(path: string[], holder: string | undefined): Error {
  const advice = holder
    ? `but "${holder}" outlives every scope. Make "${holder}" scoped, or pass the value to its methods.`
    : 'so ask a scope from createScope() for it.'
  return new ScopeRequiredError(...say(path, `needs a scope, ${advice}`))
}

export function argumentsRefusedError(path: string[], kind: string): Error {
  const advice = kind === 'factory' ? ' Use the multiton or prototype model.' : ''
  return new ArgumentError(...say(path, `takes no arguments.${advice}`))
}

export function notStartedError(
  path: string[],
  advice = 'Await start(), and register it before the async services that use it. A replaced one never starts.',
): Error {
  return new ServiceNotStartedError(...say(path, `is not started. ${advice}`))
}

export const disposedError = (action: string, path?: string[]): Error =>
  new ContainerDisposedError(`Cannot ${action} after dispose(). Use a new scope, container or fork.`, path)

/** The error for something that was thrown during a build. One that has a path has been through here already. */
export function creationError(path: string[], cause: unknown): Error {
  if (cause instanceof NeedleError && cause.path.length > 0) return cause
  const reason = isError(cause) ? cause.message : `it threw ${show(cause)}`
  // Long pipelines can use up the stack before the limit. No regular expression: compiling one then aborts the process.
  const isOverflow = reason.includes('call stack size') || reason.includes('too much recursion')
  if (isOverflow && path.length > 50) return depthError(path, { cause })
  return new ServiceCreationError(`Could not create "${path.at(-1)}": ${reason}`, path, { cause })
}

/** What a disposer or a factory threw, and whose it was. */
export type Failure = [whose: string | string[], error: unknown]

export const quoted = (names: string[]): string => `"${names.join('", "')}"`

export function aggregate(verb: string, failures: Failure[], options?: ErrorOptions): AggregateError {
  const message = `Could not ${verb} ${quoted(failures.flatMap(([whose]) => whose))}. See the errors property.`
  return new AggregateError(
    failures.map(([, error]) => error),
    message,
    options,
  )
}
