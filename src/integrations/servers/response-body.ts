import { Relay } from './relay.js'
import type { Visit } from './visit.js'

/** Gives the response to send. If its body is a stream, the scope is held until the source has stopped. */
export async function watchBody<Subject>(
  response: Response,
  request: Request,
  visit: Visit<Subject>,
): Promise<Response> {
  const { headers, status, statusText } = response
  if (status === 101 || response.bodyUsed) return response
  const isHead = request.method === 'HEAD'
  // Bun gives a string its content type only as it sends it, and not once `body` has been read.
  const mayLoseType = 'Bun' in globalThis && !isHead && !headers.has('content-type')
  const untouched = mayLoseType ? response.clone() : undefined
  const relay = relayOf(response, visit)
  if (relay === undefined) return response

  // A worker's response has settings that cannot be read, such as `encodeBody`, and that only it can pass on.
  const isOfWorker = 'webSocket' in response
  const init = isOfWorker ? response : { headers, status, statusText }
  const whole = isHead || headers.has('transfer-encoding') ? undefined : await relay.whole()
  if (whole !== undefined) return untouched ?? new Response(whole, init)
  untouched?.body?.cancel().catch(() => {})
  // Not every server cancels the body that it leaves out of the answer to a HEAD.
  if (isHead) void relay.stop()
  else stopOnAbort(relay, request)
  return new Response(relay.stream(), init)
}

/** Cancels a body that will not be sent, and holds the scope until its source has stopped. */
export function dropBody<Subject>(response: Response, visit: Visit<Subject>): void {
  if (response.status !== 101 && !response.bodyUsed) void relayOf(response, visit)?.stop()
}

function relayOf<Subject>({ body }: Response, visit: Visit<Subject>): Relay | undefined {
  if (body === null || body.locked) return undefined
  const relay = new Relay(body, (stopped) => stopped.then(() => visit.release()))
  visit.hold()
  return relay
}

/** Not every server cancels the body of a client that has gone. Deno does, and prints a warning if `signal` is read. */
function stopOnAbort(relay: Relay, request: Request): void {
  if ('Deno' in globalThis) return
  if (request.signal.aborted) void relay.stop()
  else request.signal.addEventListener('abort', () => void relay.stop())
}
