export type Bytes = Uint8Array<ArrayBuffer>

type Read = ReturnType<ReadableStreamDefaultReader<Bytes>['read']>

/** Reads a web stream on behalf of the server, in order to learn when its source has stopped. */
export class Relay {
  private readonly reader: ReadableStreamDefaultReader<Bytes>
  /** The reads that `whole` began. */
  private readonly ahead: Read[] = []
  private stopping: Promise<void> | undefined = undefined

  /** `onStop` is called once, with a promise that resolves when the source has ended, failed or been cancelled. */
  constructor(
    source: ReadableStream<Bytes>,
    private readonly onStop: (stopped: Promise<void>) => unknown,
  ) {
    this.reader = source.getReader()
  }

  /** The body, if it is one chunk that is there already, as a string is. Sent as such, it keeps its length. */
  async whole(): Promise<Bytes | undefined> {
    let timer: ReturnType<typeof setTimeout> | undefined
    const late = new Promise<undefined>((resolve) => (timer = setTimeout(() => resolve(undefined))))
    // A worker's own streams refuse a read while another is pending.
    const first = this.reader.read()
    const second = first.then(() => this.reader.read())
    this.ahead.push(first, second)
    // A failure is left for `stream` to pass on.
    const reads = await Promise.race([Promise.all(this.ahead).catch(() => undefined), late])
    clearTimeout(timer)
    if (!reads?.[1]?.done) return undefined
    void this.stop()
    return reads[0]?.value ?? new Uint8Array()
  }

  /** A stream of the same chunks, which reads no further than its own reader does. */
  stream(): ReadableStream<Bytes> {
    let cancelled = false
    return new ReadableStream<Bytes>(
      {
        pull: async (controller) => {
          try {
            const read = await (this.ahead.shift() ?? this.reader.read())
            if (cancelled) return
            if (!read.done) return controller.enqueue(read.value)
            controller.close()
          } catch (error) {
            controller.error(error)
          }
          void this.stop()
        },
        cancel: (reason) => {
          cancelled = true
          return this.stop(reason)
        },
      },
      { highWaterMark: 0 },
    )
  }

  /** Cancels the source, which does nothing to one that has ended. */
  stop(reason?: unknown): Promise<void> {
    if (this.stopping === undefined) {
      // It rejects for a source that has failed, and by now nobody is left to tell.
      this.stopping = this.reader.cancel(reason).catch(() => {})
      this.onStop(this.stopping)
    }
    return this.stopping
  }
}
