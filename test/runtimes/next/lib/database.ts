// Stands in for a database, and records what happens to it. The record is shared by every copy of this module.
const shared = globalThis as { record?: { events: string[]; resume: () => void } }
export const record = (shared.record ??= { events: [], resume() {} })

function openCart(owner: string) {
  let isOpen = true
  const note = (event: string) => void record.events.push(`${owner}: ${event}${isOpen ? '' : ' too late'}`)
  async function* rows(): AsyncGenerator<string> {
    try {
      yield 'first,'
      await new Promise<void>((resolve) => (record.resume = resolve))
      yield 'second'
    } finally {
      note('exported')
    }
  }
  note('opened')
  return {
    owner,
    async add(item: string) {
      note(`added ${item}`)
      return { owner, item }
    },
    exportRows() {
      const source = rows()
      return new ReadableStream<Uint8Array>({
        async pull(controller) {
          const { done, value } = await source.next()
          if (done) controller.close()
          else controller.enqueue(new TextEncoder().encode(value))
        },
        cancel: async () => void (await source.return(undefined)),
      })
    },
    close() {
      note('closed')
      isOpen = false
    },
  }
}

export async function connect() {
  if (process.env.NEXT_PHASE === 'phase-production-build') throw new Error('The build has connected.')
  record.events.push('connecting')
  await new Promise((resolve) => setTimeout(resolve, 50))
  if (record.events.length === 1) throw new Error('The first attempt to connect always fails.')
  return { openCart, close() {} }
}
