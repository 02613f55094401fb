import { createBuilder } from './container/builder.js'
import { createChild } from './container/container.js'
import { createInterceptor } from './definitions/intercept.js'
import { stateOf } from './definitions/state.js'
import { isFunction, isObject, type OptionRules, readOptions } from './support/guards.js'
import { addLoggingServices } from './container/logging-services.js'
import type { AsContainer } from './types/api/container.js'
import type { Declared } from './types/state/declaration.js'
import type { Hooks } from './types/api/hooks.js'
import type { Logger } from './types/api/logging.js'
import type { Inheriting } from './types/state/registration.js'
import type { AnyState, State, Wired } from './types/state/state.js'

declare const console: Logger

/** The options of {@link createRegistry}. */
export interface RegistryOptions {
  /** The first part of every full name. */
  name?: string | undefined
  /** Where `logFor` and `loggingInterceptor` write. The default is `console`. */
  logger?: Logger | undefined
}

const rules: OptionRules = {
  name: ['a string', (value) => typeof value === 'string'],
  logger: ['an object with a debug method', (value) => isObject(value) && isFunction(value['debug'])],
}

/**
 * Makes a root container, with the built-in `logFor` and `loggingInterceptor`.
 *
 * The type argument declares names for the builder, or an interface of services to register in any order. A second
 * interface declares scoped services. `register` needs no declaration.
 *
 * @example
 * ```ts
 * const registry = createRegistry<'add' | 'calc'>().define((b) =>
 *   b.add(() => new Adder()).calc((c) => new Calculator(c.add)),
 * )
 * ```
 */
export function createRegistry<Declaration extends string | object = never, Scoped extends object = {}>(
  options?: RegistryOptions,
): AsContainer<Declared<State<{}, {}, { logging: true; steps: 0 }>, Declaration, Scoped>>
export function createRegistry(options?: unknown): unknown {
  const { name, logger = console }: RegistryOptions = readOptions('createRegistry()', options, rules)
  const registry = createChild(undefined, name)
  addLoggingServices(stateOf(registry), logger)
  return registry
}

/** Makes a container with no parent and no built-in services. It takes declarations as {@link createRegistry} does. */
export function createContainer<Declaration extends string | object = never, Scoped extends object = {}>(
  parent?: null,
  name?: string | { name?: string | undefined },
): AsContainer<Declared<State<{}, {}, { steps: 0 }>, Declaration, Scoped>>
/**
 * Makes a container that inherits the services of a container, or of a factory's `c`. The second argument is its
 * name, or options. With `owned` it closes with its parent; without, it has to be disposed by itself.
 */
export function createContainer<Parent extends AnyState>(
  parent: Wired<Parent>,
  options?: string | { name?: string | undefined; owned?: boolean | undefined },
): AsContainer<Inheriting<Parent>>
export function createContainer(parent?: unknown, options?: unknown): unknown {
  return createChild(parent, options)
}

/** What containers use when no service of a hook's name is in reach. A custom hook usually wraps one of these. */
export const defaultHooks = /* @__PURE__ */ Object.freeze<unknown>({
  namespaceImplFactory: createChild,
  definitionContextFactory: createBuilder,
  interceptorImplFactory: createInterceptor,
}) as Hooks
