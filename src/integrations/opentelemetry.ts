/**
 * OpenTelemetry spans for the method calls and the builds of services.
 *
 * @packageDocumentation
 */

import { type Attributes, type Exception, type Span, SpanStatusCode, type Tracer } from '@opentelemetry/api'
import { ArgumentError, type InterceptorFactory, type PipelineElement } from '../index.js'
import { isPromise } from './is-promise.js'

/** Inside the caches (100) and `deferred` (50), so that only a real build is traced, and outside `initialize` (-100). */
const BUILD_PRIORITY = -50

function assertTracer(caller: string, tracer: Partial<Tracer> | undefined): void {
  if (typeof tracer?.startActiveSpan === 'function') return
  throw new ArgumentError(`${caller} needs a tracer, such as trace.getTracer('my-app') from @opentelemetry/api.`)
}

/** A value as text. It never throws, because tracing must not break a call. */
function describe(value: unknown): string {
  if (typeof value === 'function') return '[function]'
  if (typeof value !== 'object' || value === null) return String(value)
  try {
    return JSON.stringify(value) ?? '[object]'
  } catch {
    return '[object]'
  }
}

/** A subclass that sets no name inherits that of `Error`, which says nothing about it. */
function typeOf(error: Error): string {
  const hasOwnName = Object.hasOwn(error, 'name') || Object.hasOwn(Object.getPrototypeOf(error) as object, 'name')
  return hasOwnName ? error.name : error.constructor.name || error.name
}

/** Only the message of a thrown object is recorded, because the rest may hold secrets. */
function messageOf(thrown: unknown): string {
  if (typeof thrown !== 'object' || thrown === null) return describe(thrown)
  const { message } = thrown as { message?: unknown }
  return typeof message === 'string' ? message : '[object]'
}

interface Failure {
  type: string
  message: string
  exception: Exception
}

/** It never throws, because tracing must not replace the caller's error. */
function failureOf(thrown: unknown): Failure {
  try {
    const message = messageOf(thrown)
    // An error from another realm, such as one of Node's own under jest, fails `instanceof`.
    const isError = thrown instanceof Error || Object.prototype.toString.call(thrown) === '[object Error]'
    if (!isError) return { type: '_OTHER', message, exception: message }
    const error = thrown as Error & { code?: string }
    const type = typeOf(error)
    const renamed = { name: type, message, stack: error.stack, code: error.code } as Exception
    return { type, message, exception: type === error.name ? error : renamed }
  } catch {
    return { type: '_OTHER', message: '[object]', exception: '[object]' }
  }
}

function recordFailure(span: Span, thrown: unknown): void {
  const { type, message, exception } = failureOf(thrown)
  span.recordException(exception)
  span.setAttribute('error.type', type)
  span.setStatus({ code: SpanStatusCode.ERROR, message })
}

/** Runs `work` in an active span, which ends when it returns or, if it returns a promise, when that settles. */
function inSpan<Result>(tracer: Tracer, name: string, attributes: Attributes, work: (span: Span) => Result): Result {
  return tracer.startActiveSpan(name, { attributes }, (span) => {
    const succeed = <Value>(value: Value): Value => {
      span.end()
      return value
    }
    const fail = (error: unknown): never => {
      recordFailure(span, error)
      span.end()
      throw error
    }
    let result: Result
    try {
      result = work(span)
    } catch (error) {
      return fail(error)
    }
    if (!isPromise(result)) return succeed(result)
    // The caller gets the derived promise, so that a rejection which nobody handles is still reported.
    const traced = result.then(succeed, fail)
    if (result.constructor === Promise && Object.keys(result).length === 0) return traced as Result
    // But a derived promise would lack the members of this one, such as `cancel`.
    traced.catch(() => {})
    return result
  })
}

/**
 * An interceptor that makes a span for each method call, named like `billing.invoices.send`. Arguments are recorded
 * only with the `recordArguments` option.
 *
 * @example
 * ```ts
 * registry.intercept('orders').with(() => tracingInterceptor(tracer)).withOptions({ exclude: ['ping'] })
 * ```
 */
export function tracingInterceptor(tracer: Tracer): InterceptorFactory<{ recordArguments: boolean }> {
  assertTracer('tracingInterceptor()', tracer)
  return ({ fullname }, { recordArguments = false }) => {
    if (typeof recordArguments !== 'boolean') {
      throw new ArgumentError(`The recordArguments option of the interceptor on "${fullname}" must be a boolean.`)
    }
    return (call, next) => {
      const name = `${fullname}.${call.method}`
      return inSpan(tracer, name, { 'code.function.name': name, 'typed_needle.service': fullname }, (span) => {
        if (recordArguments && span.isRecording()) span.setAttribute('typed_needle.arguments', call.args.map(describe))
        return next()
      })
    }
  }
}

/**
 * A pipeline element that makes a span for each build, named like `build billing.invoices`. What the factory builds
 * on the way is nested in that span, and an answer from a cache makes none.
 *
 * @example
 * ```ts
 * registry.use({ elements: [tracingElement(tracer)] }, (traced) => traced.registerAsync('db', connect))
 * ```
 */
export function tracingElement(tracer: Tracer): PipelineElement {
  assertTracer('tracingElement()', tracer)
  return {
    name: 'tracing',
    priority: BUILD_PRIORITY,
    create({ fullname, options }) {
      const attributes = { 'typed_needle.service': fullname, 'typed_needle.model': options.model }
      return { call: (_request, next) => inSpan(tracer, `build ${fullname}`, { ...attributes }, () => next()) }
    },
  }
}
