// Start and disposal. These rows register in a loop, since the work that they time is the container's own.
import { chunks, inLayers, layered } from '../graphs.js'

const lifecycleRow = (graph, body) => ({
  services: [],
  body: () => `const graph = ${JSON.stringify(graph)}
    let closed = 0
    const dispose = () => { closed++ }
    ${body}`,
})

const disposal = (count) =>
  lifecycleRow(
    layered(count),
    `const prepare = () => {
      const app = createRegistry()
      for (const { name, needs } of graph) app.register(name, (c) => needs.map((need) => c[need]), { dispose }).get(name)
      closed = 0
      return app
    }
    return { prepare, run: (app) => app.dispose(), check: () => closed === ${count} }`,
  )

function namespacedDisposal(count) {
  const pathOf = (name) => `n${Math.floor(name.slice(1) / 10)}.${name}`
  const services = layered(count).map(({ name, needs }) => ({ name, needs: needs.map(pathOf) }))
  return lifecycleRow(
    chunks(services, 10),
    `const prepare = () => {
      const app = createRegistry()
      graph.forEach((members, index) => {
        app.namespace('n' + index, (ns) => {
          for (const { name, needs } of members) ns.register(name, (c) => needs.map((need) => c.get(need)), { dispose })
          return ns
        })
        for (const { name } of members) app.get('n' + index + '.' + name)
      })
      closed = 0
      return app
    }
    return { prepare, run: (app) => app.dispose(), check: () => closed === ${count} }`,
  )
}

/** From the failure of the last service to the rejection of `start()`. */
const rollback = (count) =>
  lifecycleRow(
    layered(count),
    `const prepare = () => new Promise((reached, broke) => {
      const app = createRegistry()
      for (const { name, needs } of graph) app.registerAsync(name, async (c) => needs.map((need) => c[need]), { dispose })
      app.registerAsync('last', () => new Promise((_, fail) => reached(() => (fail(new Error('refused')), failed))))
      closed = 0
      const failed = app.start().then(() => false, (error) => (broke(error), true))
    })
    return { prepare, run: (fail) => fail(), check: (failed) => failed && closed === ${count} }`,
  )

/** A factory that reads a service which has not started throws, so the order is checked too. */
const start = (graph, { after, wait = 'undefined', once = false }) =>
  lifecycleRow(
    graph,
    `let started
    const prepare = () => {
      const app = createRegistry()
      for (const { name, needs } of graph) {
        const factory = async (c) => {
          const used = needs.map((need) => c[need])
          await ${wait}
          started++
          return used
        }
        app.registerAsync(name, factory${after ? ', { after: needs }' : ''})
      }
      started = 0
      return app
    }
    return { prepare, once: ${once}, run: (app) => app.start(), check: () => started === graph.length }`,
  )

const scheduling = (after) => (count) => start(inLayers(Array(count / 100).fill(100)), { after })

const atTwoSizes = (name, title, row) => ({
  [`${name}1k`]: { title: `${title}: 1,000`, unit: 1000, ...row(1000) },
  [`${name}10k`]: { title: `${title}: 10,000`, unit: 10_000, against: `${name}1k`, ...row(10_000) },
})

export const growthRows = {
  ...atTwoSizes('dispose', 'Dispose', disposal),
  ...atTwoSizes('disposeNamespaced', 'Dispose, ten to a namespace', namespacedDisposal),
  ...atTwoSizes('rollback', 'Undo a failed start', rollback),
  ...atTwoSizes('start', 'Start, one at a time', scheduling(false)),
  ...atTwoSizes('startAfter', 'Start with `after`, in layers of 100', scheduling(true)),
}

const LAYERS = [8, 8, 4]
const DELAY_MS = 50

const connections = (after) => ({
  unit: 1e6,
  floor: LAYERS.length * DELAY_MS,
  ...start(inLayers(LAYERS), { after, once: true, wait: `new Promise((resolve) => setTimeout(resolve, ${DELAY_MS}))` }),
})

export const startRows = {
  parallel: { title: 'Twenty services of 50 ms in three layers, with `after`', ...connections(true) },
  serial: { title: 'The same without `after`', ...connections(false) },
}
