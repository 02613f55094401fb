import type { Action, Definition } from '../core/records.js'
import { ArgumentError } from '../support/errors.js'
import {
  BOOLEAN,
  type Callable,
  isFunction,
  isName,
  isObject,
  listOf,
  type OptionRules,
  readOptions,
  refuse,
} from '../support/guards.js'
import { type Model, MODELS } from './models.js'

type Kind = Definition['kind']

/** Options that have been checked. */
export interface Settings {
  readonly model?: string
  readonly elements?: readonly unknown[]
  readonly dispose?: Action | false
  readonly stop?: Action
  readonly initMethod?: string
  readonly key?: Callable
  readonly owned?: boolean
  readonly replace?: boolean | undefined
  readonly after?: readonly string[]
}

const isAction = (value: unknown): boolean => isFunction(value) || isName(value)

const namespaceRules: OptionRules = {
  model: [
    'singleton, multiton, scoped or prototype, optionally followed by _deferred, _initialize or both',
    (value) => MODELS.has(value),
  ],
  elements: listOf(
    '{ name, create }; a built-in element goes in the model',
    (value) => isObject(value) && isName(value['name']) && isFunction(value['create']),
  ),
}
const commonRules: OptionRules = {
  dispose: ['a function, a method name or false', (value) => value === false || isAction(value)],
  replace: BOOLEAN,
}
const defaultRules: OptionRules = {
  ...namespaceRules,
  ...commonRules,
  initMethod: ['a method name', isName],
  key: ['a function', isFunction],
  owned: BOOLEAN,
}
const stopRule: OptionRules = { stop: ['a function or a method name', isAction] }
const factoryRules = { ...defaultRules, ...stopRule }

const RULES: Record<Kind, OptionRules> = {
  namespace: namespaceRules,
  value: { ...commonRules, ...stopRule },
  factory: factoryRules,
  async: { ...factoryRules, after: listOf('a service name', isName) },
  given: {},
}

export const NO_SETTINGS: Settings = Object.freeze({})

const SINGLETON = MODELS.get('singleton')

export const modelOf = ({ model }: Settings): Model => (model ? MODELS.get(model) : SINGLETON) as Model

export const readDefaults = (options: unknown): Settings => readOptions('use()', options, defaultRules)

export const readSettings = (fullname: string, kind: Kind, options: unknown): Settings =>
  readOptions(`"${fullname}"`, options, RULES[kind])

/** Lays a definition's options over the defaults that apply to its kind, and checks that they suit its model. */
export function withDefaults(fullname: string, kind: Kind, given: Settings, defaults: Settings): Settings {
  if (kind === 'value') return given
  const { owned, ...settings } = { ...defaults, ...given }
  let model = modelOf(settings).name
  if (kind === 'namespace') {
    // It takes no arguments, and it closes as a container.
    return { model: model.replace('multiton', 'singleton'), elements: settings.elements ?? [] }
  }
  if (kind === 'async') {
    model = model.endsWith('initialize') ? 'singleton_initialize' : 'singleton'
    if (given.model && given.model !== model) {
      refuse(`The model of the async service "${fullname}"`, 'singleton or singleton_initialize', given.model)
    }
  }
  const isPrototype = model.startsWith('prototype')
  const needs = (option: keyof Settings, isMet: unknown, what: string): void => {
    if (given[option] && !isMet)
      throw new ArgumentError(`The ${option} option of "${fullname}" needs ${what}, not ${model}.`)
  }
  needs('key', model.startsWith('multiton'), 'a multiton model')
  needs('initMethod', model.endsWith('initialize'), 'a _initialize model')
  needs('owned', isPrototype, 'a prototype model')
  needs('stop', !isPrototype || owned, 'owned: true or another model')
  return owned && isPrototype ? { ...settings, model, owned } : { ...settings, model }
}
