/**
 * A dependency-injection container whose wiring the compiler checks.
 *
 * @packageDocumentation
 */

export {
  ArgumentError,
  CircularDependencyError,
  ContainerDisposedError,
  InterceptorConfigurationError,
  NeedleError,
  ResolutionDepthError,
  ScopeRequiredError,
  ServiceCreationError,
  ServiceNotFoundError,
  ServiceNotStartedError,
} from './support/errors.js'
export { describeGraph } from './graph/describe-graph.js'
export { toMermaid } from './graph/to-mermaid.js'
export { toMermaidGantt } from './graph/to-mermaid-gantt.js'
export { checkWiring } from './functions/check-wiring.js'
export { construct } from './functions/construct.js'
export { containerOf } from './functions/container-of.js'
export { membersOf } from './functions/members-of.js'
export { optional } from './functions/optional.js'
export { signalOf } from './functions/signal-of.js'
export { createContainer, createRegistry, defaultHooks, type RegistryOptions } from './registry.js'
export type { Builder } from './types/api/builder.js'
export type { Container, PendingContainer, ServicesOf } from './types/api/container.js'
export type { ServiceGraph } from './types/api/graph.js'
export type { Hooks } from './types/api/hooks.js'
export type { Call, ConfiguredInterceptor, Interceptor, InterceptorFactory } from './types/api/interceptor.js'
export type { Logger, LoggingServices } from './types/api/logging.js'
export type { Hint, Resolver } from './types/api/lookup.js'
export type { Group, Multiton, Namespace, Optional, Prototype } from './types/api/markers.js'
export type { Module, Registry } from './types/api/module.js'
export type { Defaults, Model } from './types/api/options.js'
export type { Pipeline, PipelineElement, PipelineRequest, ServicePoint } from './types/api/pipeline.js'
export type { Scope, ScopeOf } from './types/api/scope.js'
