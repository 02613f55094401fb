import { InterceptorConfigurationError } from '../support/errors.js'
import {
  type Callable,
  expectFunction,
  isName,
  listOf,
  type OptionRules,
  priorityRule,
  readOptions,
} from '../support/guards.js'

export interface InterceptorSettings {
  readonly priority?: number
  readonly include?: readonly string[]
  readonly exclude?: readonly string[]
}

/** What the engine reads from an interceptor, whichever hook made it. */
export interface InterceptorState {
  readonly handler?: Callable | undefined
  readonly provider?: Callable | undefined
  readonly options?: InterceptorSettings | undefined
  /** Its configuration was refused, so being empty is no further mistake. */
  readonly refused?: boolean | undefined
}

const methodList = listOf('a method name', isName)
const rules: OptionRules = { ...priorityRule, include: methodList, exclude: methodList }

export class Interceptor implements InterceptorState {
  handler: Callable | undefined
  provider: Callable | undefined
  options: InterceptorSettings = {}
  refused = false

  // Each method leaves `refused` set if it throws.
  doing(handler: unknown): this {
    this.handler = this.#onlyAction('doing', handler)
    return this.#accept()
  }

  with(provider: unknown): this {
    this.provider = this.#onlyAction('with', provider)
    return this.#accept()
  }

  withOptions(options: unknown): this {
    this.refused = true
    this.options = { ...this.options, ...readOptions('an interceptor', options, rules, true) }
    return this.#accept()
  }

  #onlyAction(method: string, action: unknown): Callable {
    this.refused = true
    if (this.handler ?? this.provider) {
      throw new InterceptorConfigurationError('An interceptor takes one with() or doing(). Call intercept() again.')
    }
    return expectFunction(`The argument of ${method}()`, action)
  }

  #accept(): this {
    this.refused = false
    return this
  }
}
