import fc from 'fast-check'
import { expect, it } from 'vitest'
import { jsRegistry, type Untyped } from './support/helpers.js'
import { type Made, type Recipe, ReferenceTree } from './support/reference-resolver.js'

const name = fc.constantFrom('a', 'b', 'c', 'd', 'e')
const place = fc.constantFrom<string[]>([], [], [], ['x'], ['x', 'y'], ['z'])
const path = fc.tuple(place, name).map(([namespaces, last]) => [...namespaces, last].join('.'))
const index = fc.nat(5)

const registration = fc.record({
  type: fc.constant('register' as const),
  tree: index,
  place,
  name,
  model: fc.constantFrom('singleton', 'singleton', 'multiton', 'scoped', 'prototype', 'prototype'),
  needs: fc.array(fc.oneof({ weight: 3, arbitrary: name }, path), { maxLength: 2 }),
  failures: fc.constantFrom(0, 0, 0, 0, 1, 2),
})

const action = fc.oneof(
  { weight: 3, arbitrary: registration },
  // Many repeats take a service onto its fast paths.
  {
    weight: 8,
    arbitrary: fc.record({
      type: fc.constant('get' as const),
      tree: index,
      scope: fc.option(index),
      path,
      repeats: fc.constantFrom(1, 1, 2, 30),
    }),
  },
  {
    weight: 2,
    arbitrary: fc.record({
      type: fc.constant('open' as const),
      tree: index,
      outer: fc.option(index),
      overrides: fc.uniqueArray(name, { maxLength: 1 }),
    }),
  },
  fc.record({ type: fc.constant('close' as const), tree: index, scope: index }),
  fc.record({ type: fc.constant('fork' as const), tree: index }),
)

/** Numbers what factories make, in order: two runs agree on identity exactly when they agree on these numbers. */
class Workshop {
  count = 0
  closed: number[] = []
  private attempts = new Map<Recipe, number>()

  make(recipe: Recipe, resolve: (need: string) => Made): Made {
    const needs = recipe.needs.map(resolve)
    const attempt = (this.attempts.get(recipe) ?? 0) + 1
    this.attempts.set(recipe, attempt)
    if (attempt <= recipe.failures) throw new Error('flaky')
    return { id: ++this.count, needs: needs.map(({ id }) => id) }
  }
}

function outcome(request: () => unknown) {
  try {
    return { value: request() }
  } catch (error) {
    return { code: (error as Untyped).code, path: (error as Untyped).path }
  }
}

/** Reads a path by `get`, and a name by property, which for a multiton is a function. */
function read(c: Untyped, need: string): Made {
  const found = need.includes('.') ? c.get(need) : c[need]
  return typeof found === 'function' ? found() : found
}

const pick = <Item>(items: Item[], at: number | null) => (at === null ? undefined : items[at % items.length])

it('agrees with a naive resolver on identity, errors and disposal order', async () => {
  const seen = new Set<string>()
  await fc.assert(
    fc.asyncProperty(
      fc.array(registration, { minLength: 4, maxLength: 14 }),
      fc.array(action, { maxLength: 50, size: 'max' }),
      async (setup, actions) => {
        const [real, naive] = [new Workshop(), new Workshop()]
        const root = jsRegistry()
          .namespace('x', (x: Untyped) => x.namespace('y'))
          .namespace('z')
        const trees = [{ app: root, reference: new ReferenceTree(naive), scopes: [] as Untyped[] }]
        // A leaf for every name, so that most requests get somewhere.
        const leaves = ['a', 'b', 'c', 'd'].map((each) => ({
          ...setup[0]!,
          place: [],
          name: each,
          model: 'singleton',
          needs: [],
          failures: 0,
        }))

        for (const step of [...leaves, ...setup, ...actions]) {
          const { app, reference, scopes } = pick(trees, step.tree)!
          if (step.type === 'register') {
            const container = step.place.reduce((parent, next) => parent.get(next), app)
            const factory = (c: Untyped) => real.make(step, (need) => read(c, need))
            container.register(step.name, factory, {
              model: step.model,
              dispose: ({ id }: Made) => real.closed.push(id),
            })
            reference.register(step)
          } else if (step.type === 'get') {
            const scope = pick(scopes, step.scope)
            for (let round = 0; round < step.repeats; round++) {
              const expected = outcome(() => reference.get(step.path, scope?.reference))
              expect(outcome(() => (scope?.real ?? app).get(step.path))).toEqual(expected)
              seen.add(expected.code ?? 'value')
            }
          } else if (step.type === 'open') {
            const outer = pick(scopes, step.outer)
            const overridable = step.overrides.filter((each) => reference.isOverridable(each))
            const values = Object.fromEntries(overridable.map((each) => [each, { id: -scopes.length, needs: [] }]))
            if (!outer?.reference.isClosed)
              scopes.push({
                real: (outer?.real ?? app).createScope(values),
                reference: reference.open(values, outer?.reference),
              })
          } else if (step.type === 'close') {
            const scope = pick(scopes, step.scope)
            await scope?.real.dispose()
            scope?.reference.close()
          } else {
            trees.push({ app: app.fork(), reference: reference.fork(), scopes: [] })
          }
        }
        for (const { app, reference } of trees) {
          await app.dispose()
          reference.close()
        }
        expect(real.closed).toEqual(naive.closed)
      },
    ),
    { seed: Number(process.env['MODEL_SEED'] ?? 1), numRuns: Number(process.env['MODEL_RUNS'] ?? 400) },
  )
  expect([...seen].toSorted()).toEqual([
    'CIRCULAR_DEPENDENCY',
    'CONTAINER_DISPOSED',
    'SCOPE_REQUIRED',
    'SERVICE_CREATION',
    'SERVICE_NOT_FOUND',
    'value',
  ])
})
