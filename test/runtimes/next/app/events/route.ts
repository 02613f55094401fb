import { record } from '../../lib/database'

export const dynamic = 'force-dynamic'

export const GET = () => Response.json(record.events)

export function POST() {
  record.resume()
  return new Response(null, { status: 204 })
}
