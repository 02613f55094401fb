import type { Keeper } from '../closing/keeper.js'
import type { Definition, View } from './records.js'

/** A bare object finds a name faster than a `Map` does. */
const noDefinitions = (): Record<string, Definition | undefined> => Object.create(null) as Record<string, Definition>

/** What a root container shares with all that descend from it, and with no other. */
export class Family {
  /** Counts registrations and finished instances, to say what came after what. */
  clock = 0
  /** Goes up when a remembered lookup may have become wrong. */
  version = 0
  /** `declareScope` is only a type, so these are learnt from `createScope`. */
  readonly scopeValues = noDefinitions()
  readonly paths = new Map<string, string[]>()
  readonly getters = new Map<string, number>()
  // Prototypes of its own, to hold the getters for its names.
  resolverPrototype: object | undefined = undefined
  scopePrototype: object | undefined = undefined
  /** The positions at which the namespace blocks that are running were written. */
  blocks: readonly number[] = []
}

/** The state behind one container. It is apart from the container, whose property names belong to services. */
export class Catalog {
  readonly definitions = noDefinitions()
  readonly family: Family
  readonly fullname: string
  readonly view: View
  /** The prototype namespace that it is, or is in. Nobody keeps such a one. */
  throwaway: Catalog | undefined
  #links: (Definition | undefined)[] = []
  #linkedIn = -1

  /** `maker` is the `c` or scope that this container, or one above it, was made from. It lives in that one's scope. */
  constructor(
    public facade: object,
    readonly parent: Catalog | undefined,
    readonly name: string,
    readonly maker: View | undefined,
    readonly keeper: Keeper,
  ) {
    this.family = parent?.family ?? new Family()
    if (parent) this.fullname = name ? parent.qualify(name) : parent.fullname
    else this.fullname = name
    this.throwaway = parent?.throwaway
    this.view = { catalog: this, scope: maker?.scope, build: undefined }
  }

  get root(): Catalog {
    return this.parent?.root ?? this
  }

  qualify(name: string): string {
    return this.fullname === '' ? name : `${this.fullname}.${name}`
  }

  lookup(name: string): Definition | undefined {
    return this.definitions[name] ?? this.parent?.lookup(name)
  }

  names(): string[] {
    return [...Object.keys(this.definitions), ...(this.parent?.names() ?? [])]
  }

  /** Like `lookup`, with the scope values too. */
  find(name: string): Definition | undefined {
    return this.lookup(name) ?? this.family.scopeValues[name]
  }

  /** `find`, remembered under the number of the name's getter. */
  link(getter: number, name: string): Definition | undefined {
    if (this.#linkedIn !== this.family.version) this.#relink()
    this.#links[getter] ??= this.find(name)
    return this.#links[getter]
  }

  set(name: string, definition: Definition | undefined): void {
    if (definition) this.definitions[name] = definition
    else delete this.definitions[name]
    // A container that nothing has looked through, such as a new child, leaves its family's links alone.
    if (this.#linkedIn === this.family.version) this.family.version++
    if (this.#links.length > 0) this.#links = []
  }

  #relink(): void {
    this.#links = []
    this.#linkedIn = this.family.version
    if (this.parent && this.parent.#linkedIn !== this.#linkedIn) this.parent.#relink()
  }
}
