/** The parts of Node's servers and sockets that are used here. */
interface Socket {
  readonly bytesRead: number
  destroy(): unknown
  on(event: 'close', listener: () => void): unknown
}

interface Server {
  keepAliveTimeout: number
  on(event: 'connection' | 'secureConnection', listener: (socket: Socket) => void): unknown
}

/** How many milliseconds a connection that is made during a shutdown has to begin its request. */
const GRACE = 1000

/** A server may have the plugin in many places, and its connections are watched once. */
const watched = new WeakMap<Server, () => void>()

/**
 * Gives a function to call when a shutdown begins. Node's `close` drops only the connections that are between two
 * requests. It would wait for a busy one long after its answer, and for ever for one that has sent nothing, such as a
 * browser opens ahead of need.
 */
export function watchConnections(server: Server): () => void {
  const known = watched.get(server)
  if (known) return known
  const sockets = new Set<Socket>()
  let isClosing = false

  function add(socket: Socket): void {
    sockets.add(socket)
    const timer = isClosing ? setTimeout(() => dropIfSilent(socket), GRACE) : undefined
    socket.on('close', () => {
      sockets.delete(socket)
      clearTimeout(timer)
    })
  }

  function dropConnections(): void {
    isClosing = true
    server.keepAliveTimeout = 1
    for (const socket of sockets) dropIfSilent(socket)
  }

  server.on('connection', add)
  // Under TLS the handshake counts as bytes of the plain socket, and not of the secure one.
  server.on('secureConnection', add)
  watched.set(server, dropConnections)
  return dropConnections
}

function dropIfSilent(socket: Socket): void {
  if (socket.bytesRead === 0) socket.destroy()
}
