import { ArgumentError } from '../support/errors.js'
import { isFunction, isName, isObject, priorityRule, readOptions, refuse } from '../support/guards.js'
import { customElement } from './custom-element.js'
import { BUILT_IN_ELEMENTS, type Element, isCache, routeThrough, type Stage } from './models.js'
import { modelOf } from './options.js'
import type { Point } from './point.js'

interface Entry {
  readonly element: Element
  readonly priority: number
  readonly stage: Stage
}

const BUILT_IN_NAMES = BUILT_IN_ELEMENTS.map(({ name }) => name)
const TAKEN_NAMES = [...BUILT_IN_NAMES, 'interceptor', 'prototype']

/** The elements of one service. It is made at the first change or look; until then the model's list serves. */
export class Pipeline {
  readonly #point: Point
  #entries: Entry[]

  constructor(point: Point, original?: Pipeline) {
    const entries = original
      ? original.#entries
      : modelOf(point.settings).elements.map((element) => ({ element, priority: element.priority }))
    this.#point = point
    this.#entries = entries.map((entry) => ({ ...entry, stage: entry.element.create(point) }))
  }

  get names(): string[] {
    return this.#entries.map(({ element }) => element.name)
  }

  /** Takes a built-in's name, a name and a function, or a reusable element; then options. */
  add(source: unknown, second?: unknown, third?: unknown): this {
    const subject = `An element of "${this.#point.fullname}"`
    const inline = isFunction(second)
    const builtIn = BUILT_IN_ELEMENTS.find(({ name }) => name === source)
    const custom = inline ? { name: source, create: () => ({ call: second }) } : source
    const { priority } = readOptions('add()', inline ? third : second, priorityRule) as Partial<Entry>
    if (builtIn && !inline) return this.insert(builtIn, priority)
    if (!isObject(custom)) {
      refuse(subject, `{ name, create }, a name with a function, or ${BUILT_IN_NAMES.join(' or ')}`, source)
    }
    const { name } = custom
    if (!isName(name) || TAKEN_NAMES.includes(name)) refuse(subject, 'given a name of its own', name)
    const own = readOptions(`"${name}"`, { priority: custom['priority'] }, priorityRule) as Partial<Entry>
    return this.insert(customElement(name, own.priority ?? 0, custom), priority)
  }

  get(name: string): { name: string; priority: number; reset(): void } | undefined {
    const entry = this.#entries.find(({ element }) => element.name === name)
    return entry && { name, priority: entry.priority, reset: () => entry.stage.reset?.(this.#point) }
  }

  reset(...names: string[]): this {
    for (const name of names) {
      if (!this.get(name)) refuse(`An element of "${this.#point.fullname}"`, `one of [${this.names.join(', ')}]`, name)
    }
    for (const { element, stage } of this.#entries) {
      if (names.length === 0 || names.includes(element.name)) stage.reset?.(this.#point)
    }
    return this
  }

  /** A built-in that is there already stays as it is. */
  insert(element: Element, priority = element.priority): this {
    const entries = this.#entries
    if (entries.some((entry) => entry.element === element)) return this.apply()
    if (isCache(element) && entries.some((entry) => isCache(entry.element))) {
      throw new ArgumentError(`"${this.#point.fullname}" has a cache already. Register it again with another model.`)
    }
    // The sort is stable, so on a tie the first added stays outer.
    this.#entries = [...entries, { element, priority, stage: element.create(this.#point) }]
    this.#entries.sort((left, right) => right.priority - left.priority)
    return this.apply()
  }

  /** Puts the list to work. */
  apply(): this {
    const stages = this.#entries.map(({ stage }) => stage)
    Object.assign(this.#point, routeThrough(this.names, stages, this.#point.adapt))
    this.#point.ready = undefined
    return this
  }

  /** Takes back whatever `change` added, if it throws. */
  attempt(change: () => void): void {
    const before = this.#entries
    try {
      change()
    } catch (error) {
      this.#entries = before
      this.apply()
      throw error
    }
  }
}
