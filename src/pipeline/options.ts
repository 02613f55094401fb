import { ArgumentError } from '../errors.js'
import {
  type Callable,
  isFunction,
  isList,
  isName,
  isObject,
  type OptionRules,
  readOptions,
  refuse,
} from '../guards.js'
import { type Model, MODELS } from './models.js'

export type Kind = 'factory' | 'value' | 'async' | 'namespace'

/** Options that have been checked. */
export interface Settings {
  readonly model?: string
  readonly elements?: readonly unknown[]
  readonly dispose?: Callable | false
  readonly initMethod?: string
  readonly key?: Callable
}

const isElement = (value: unknown): boolean => isObject(value) && isName(value['name']) && isFunction(value['create'])

const pipelineRules: OptionRules = {
  model: [
    'singleton, multiton, scoped or prototype, optionally followed by _deferred, _initialize or both',
    (value) => MODELS.has(value),
  ],
  elements: ['an array of { name, create }', (value) => isList(value) && value.every(isElement)],
}
const valueRules: OptionRules = { dispose: ['a function or false', (value) => value === false || isFunction(value)] }
const factoryRules: OptionRules = {
  ...pipelineRules,
  ...valueRules,
  initMethod: ['a method name', isName],
  key: ['a function', isFunction],
}

export const NO_SETTINGS: Settings = Object.freeze({})

const SINGLETON = MODELS.get('singleton')

export const modelOf = ({ model }: Settings): Model => (model ? MODELS.get(model) : SINGLETON) as Model

export const readDefaults = (options: unknown): Settings => readOptions('use()', options, factoryRules)

/** Checks a definition's options, and lays them over the defaults that apply to its kind. */
export function settle(fullname: string, kind: Kind, options: unknown, defaults: Settings): Settings {
  if (options === undefined && defaults === NO_SETTINGS) return defaults
  const subject = `"${fullname}"`
  if (kind === 'value') return readOptions(subject, options, valueRules)

  const given: Settings = readOptions(subject, options, kind === 'namespace' ? pipelineRules : factoryRules)
  const settings = { ...defaults, ...given }
  let model = modelOf(settings).name
  if (kind === 'namespace') {
    // It takes no arguments, and it closes as a container.
    return { model: model.replace('multiton', 'singleton'), elements: settings.elements ?? [] }
  }
  if (kind === 'async') {
    model = model.endsWith('initialize') ? 'singleton_initialize' : 'singleton'
    if (given.model && given.model !== model) {
      refuse(`The model of the async service ${subject}`, 'singleton or singleton_initialize', given.model)
    }
  }
  for (const [option, part] of [
    ['key', 'multiton'],
    ['initMethod', '_initialize'],
  ] as const) {
    if (given[option] && !model.includes(part)) {
      throw new ArgumentError(`The ${option} option of ${subject} needs a ${part} model, not ${model}.`)
    }
  }
  return { ...settings, model }
}
