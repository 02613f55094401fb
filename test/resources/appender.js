// A child process or a worker thread. It appends each message to a file and answers, and runs until it is told to end.
import { appendFileSync } from 'node:fs'
import { parentPort } from 'node:worker_threads'

const port = parentPort ?? process

port.on('message', (text) => {
  if (text === 'quit') process.exit()
  appendFileSync(process.argv[2], text)
  if (parentPort) parentPort.postMessage('done')
  else process.send('done')
})
