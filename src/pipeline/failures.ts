import {
  ArgumentError,
  CircularDependencyError,
  ContainerDisposedError,
  NeedleError,
  ResolutionDepthError,
  ScopeRequiredError,
  ServiceCreationError,
  ServiceNotStartedError,
} from '../errors.js'
import { show } from '../guards.js'
import { type Build, pathOf } from './build.js'

export function cycleError(path: string[]): CircularDependencyError {
  const advice = 'Remove one dependency, or give one service a _deferred model and use it only after construction.'
  return new CircularDependencyError(`"${path.at(-1)}" depends on itself. ${advice}`, path)
}

export function depthError(path: string[], options?: ErrorOptions): ResolutionDepthError {
  const advice = 'End the recursion, or resolve the deeper services first.'
  return new ResolutionDepthError(
    `"${path.at(-1)}" is nested too deep, at ${path.length} services. ${advice}`,
    path,
    options,
  )
}

export function scopeRequiredError(path: string[], owner: Build | undefined): ScopeRequiredError {
  const holder = owner?.point.fullname
  const advice = holder
    ? `but "${holder}" outlives every scope. Make "${holder}" scoped, or pass the value to its methods.`
    : 'so ask a scope from createScope() for it.'
  return new ScopeRequiredError(`"${path.at(-1)}" needs a scope, ${advice}`, path)
}

export function argumentsRefusedError(path: string[]): ArgumentError {
  return new ArgumentError(`"${path.at(-1)}" takes no arguments. Use the multiton or prototype model.`, path)
}

export function notStartedError(path: string[]): ServiceNotStartedError {
  const advice = 'Await start(), which builds async services in registration order and skips replaced ones.'
  return new ServiceNotStartedError(`"${path.at(-1)}" is not started. ${advice}`, path)
}

export function disposedError(action: string, path?: string[]): ContainerDisposedError {
  return new ContainerDisposedError(`Cannot ${action} after dispose(). Use a new scope, container or fork.`, path)
}

// No regular expression here: compiling one on a full stack aborts the process.
const isStackOverflow = ({ message }: Error): boolean =>
  message.includes('call stack size') || message.includes('too much recursion')

/** The error for something that was thrown during a build. One that has a path has been through here already. */
export function failureOf(build: Build, cause: unknown): NeedleError {
  if (cause instanceof NeedleError && cause.path.length > 0) return cause
  const path = pathOf(build)
  // Long pipelines and deep callers can use up the stack before the limit is reached.
  if (path.length > 50 && cause instanceof Error && isStackOverflow(cause)) return depthError(path, { cause })
  const reason = cause instanceof Error ? cause.message : `it threw ${show(cause)}`
  return new ServiceCreationError(`Could not create "${build.point.fullname}": ${reason}`, path, { cause })
}
