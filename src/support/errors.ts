/** The base class of every error that the container raises. Branch on `code`, not on the message. */
export abstract class NeedleError extends Error {
  /** Tells the kinds of error apart, and never changes. */
  abstract readonly code: string
  /** The full names from the first request to the fault. Empty when nothing was being resolved. */
  readonly path: readonly string[]

  /** Appends a path of more than one name to the message. */
  constructor(message: string, path: readonly string[] = [], options?: { cause?: unknown }) {
    const shown = path.length > 12 ? [...path.slice(0, 6), '...', ...path.slice(-6)] : path
    super(path.length > 1 ? `${message}\nPath: ${shown.join(' -> ')}` : message, options)
    this.path = path
  }
}

/** No container in reach has a service of that name. */
export class ServiceNotFoundError extends NeedleError {
  /** The class name. */
  override readonly name = 'ServiceNotFoundError'
  /** The stable code. */
  readonly code = 'SERVICE_NOT_FOUND'
}

/** A service needs itself in order to be built. */
export class CircularDependencyError extends NeedleError {
  /** The class name. */
  override readonly name = 'CircularDependencyError'
  /** The stable code. */
  readonly code = 'CIRCULAR_DEPENDENCY'
}

/** A factory, an initializer or a pipeline element threw. `cause` holds what it threw. */
export class ServiceCreationError extends NeedleError {
  /** The class name. */
  override readonly name = 'ServiceCreationError'
  /** The stable code. */
  readonly code = 'SERVICE_CREATION'
}

/** A scoped service was asked for outside a scope, or on behalf of a singleton or multiton. */
export class ScopeRequiredError extends NeedleError {
  /** The class name. */
  override readonly name = 'ScopeRequiredError'
  /** The stable code. */
  readonly code = 'SCOPE_REQUIRED'
}

/** A `registerAsync` service was reached before `start()` had built it. */
export class ServiceNotStartedError extends NeedleError {
  /** The class name. */
  override readonly name = 'ServiceNotStartedError'
  /** The stable code. */
  readonly code = 'SERVICE_NOT_STARTED'
}

/** A container or scope was used after `dispose()`. */
export class ContainerDisposedError extends NeedleError {
  /** The class name. */
  override readonly name = 'ContainerDisposedError'
  /** The stable code. */
  readonly code = 'CONTAINER_DISPOSED'
}

/** An interceptor has both or neither of `with` and `doing`, or made a synchronous method asynchronous. */
export class InterceptorConfigurationError extends NeedleError {
  /** The class name. */
  override readonly name = 'InterceptorConfigurationError'
  /** The stable code. */
  readonly code = 'INTERCEPTOR_CONFIGURATION'
}

/** A name, factory, block, option or argument list was refused. */
export class ArgumentError extends NeedleError {
  /** The class name. */
  override readonly name = 'ArgumentError'
  /** The stable code. */
  readonly code = 'ARGUMENT'
}

/** Resolution nested more than 500 services deep. */
export class ResolutionDepthError extends NeedleError {
  /** The class name. */
  override readonly name = 'ResolutionDepthError'
  /** The stable code. */
  readonly code = 'RESOLUTION_DEPTH'
}
