import { expectFunction, refuse } from '../support/guards.js'
import { assertConfigured, Interception } from '../interception/interception.js'
import { Interceptor } from '../interception/interceptor.js'
import { callHook } from './hooks.js'
import { INTERCEPTOR } from './models.js'
import { expectDefinition } from './paths.js'
import type { Point } from './point.js'
import type { ContainerState } from './state.js'

export const createInterceptor = (): Interceptor => new Interceptor()

export function interceptionOf(point: Point): Interception {
  const interception = point.interception ?? new Interception(point)
  point.interception = interception
  point.refresh = (instance) => interception.refresh(instance)
  point.pipeline.insert(INTERCEPTOR)
  return interception
}

export function intercept(context: ContainerState, name: unknown, configure: unknown): object {
  const point = expectDefinition(context, name)
  if (point.namespace) refuse('What is intercepted', 'a service other than a namespace', name)
  const interceptor = callHook(context, 'interceptorImplFactory', createInterceptor)
  if (configure !== undefined) {
    expectFunction('The block of intercept()', configure)(interceptor)
    assertConfigured(point, interceptor)
  }
  interceptionOf(point).living().push({ interceptor, context })
  return interceptor
}
