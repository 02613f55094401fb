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
  // Bun gives a string its content type only as it sends it, and not once `body` has been read.
  const untouched = headers.has('content-type') ? undefined : response.clone()
  const relay = relayOf(response, visit)
  if (relay === undefined) return response

  const whole = headers.has('transfer-encoding') ? undefined : await relay.whole()
  if (whole !== undefined) return untouched ?? new Response(whole, { headers, status, statusText })
  untouched?.body?.cancel().catch(() => {})
  // Not every server cancels the body that it leaves out of the answer to a HEAD.
  if (request.method === 'HEAD') void relay.stop()
  else stopOnAbort(relay, request)
  return new Response(relay.stream(), { headers, status, statusText })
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
